// Starts and stops the recordings of one acquisition, without ever waiting for the disk.
#pragma once

#include <list>

#include "device/acquisition/recording_queue.h"

namespace tactus {

/// May be called from any thread. Its destructor waits until everything is written.
class Recorder {
public:
    /// Stops the recording that is running. The file is made with the first sample, and replaces any of its name.
    /// Failures show in the status.
    void start(ChoosePath choose_path, size_t capacity_bytes = RecordingQueue::usual_capacity_bytes);
    void start(const std::filesystem::path& path);

    /// What still waits is written afterwards.
    void stop();

    /// These go into the recording, if one is running. A note's time is on the acquisition's clock.
    void add(const Delivery& delivery);
    void add(const Note& note);

    /// These are also kept for recordings that start later.
    void add(const ClockPoll& poll);
    void set_lag(SourceId source, double lag_s);
    void forget(SourceId source);

    /// The latest recording last. Before it stand those that were still being written when it began.
    std::vector<RecordingStatus> status() const;
    bool is_all_written() const;

    /// Whether a source that can wait should.
    bool is_congested() const;

private:
    /// A recording starts with these, so that even a short one is as well aligned as the monitor.
    struct Clock {
        std::deque<ClockPoll> polls;
        double lag_s = 0;
    };

    mutable std::mutex mutex_;
    std::map<SourceId, Clock> clocks_;
    std::list<RecordingQueue> recordings_;
    int started_ = 0;
};

}  // namespace tactus
