// Starts and stops the recordings of one acquisition, without ever waiting for the disk.
#pragma once

#include <list>

#include "device/acquisition/lead_in.h"
#include "device/acquisition/recording_queue.h"

namespace tactus {

/// May be called from any thread. Its destructor waits until everything is written.
class Recorder {
public:
    /// Stops the recording that is running. The file is made with the first sample, and replaces any of its name.
    /// Failures show in the status.
    void start(ChoosePath choose_path, size_t capacity_bytes = RecordingQueue::usual_capacity_bytes);
    void start(const std::filesystem::path& path);

    /// The same, from as far back as the lead-in goes.
    void start_with_lead_in(ChoosePath choose_path);
    void keep_lead_in();
    void clear_lead_in();

    /// What still waits is written afterwards.
    void stop();

    /// Goes into the recording, if one is running. What still holds of it goes into those that start later.
    void add(RecordingEntry entry);
    void forget(SourceId source);

    /// The latest recording last. Before it stand those that were still being written when it began.
    std::vector<RecordingStatus> status() const;
    bool is_all_written() const;

    /// Whether a source that can wait should.
    bool is_congested() const;

private:
    RecordingQueue& begin(ChoosePath choose_path, size_t capacity_bytes);

    mutable std::mutex mutex_;
    LeadIn lead_in_;
    RecordingPrologue prologue_;
    std::list<RecordingQueue> recordings_;
    int started_ = 0;
};

}  // namespace tactus
