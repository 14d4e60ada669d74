// Reads a set of sources on one thread and one clock.
#pragma once

#include <filesystem>
#include <functional>

#include "device/acquisition/delivery.h"
#include "device/protocol/source_spec.h"

namespace tactus {

struct RecordingStatus {
    std::filesystem::path path;
    bool running = false;
    double duration_s = 0;
    std::string problem;  ///< why it stopped by itself
};

struct AcquisitionStatus {
    std::vector<SourceStatus> sources;  ///< in the order in which they were added
    RecordingStatus recording;
};

/// Reads sources on a thread of its own. Each block and poll is recorded first, and then delivered on that thread.
/// Needs a QCoreApplication.
class Acquisition {
public:
    explicit Acquisition(std::function<void(Delivery)> deliver = {},
                         std::function<void(const ClockPoll&)> announce = {});
    ~Acquisition();
    Acquisition(const Acquisition&) = delete;
    Acquisition& operator=(const Acquisition&) = delete;

    /// Starts the sources together. Throws InputError, and starts none, if a record to be replayed cannot be read.
    /// Trouble with a link shows in the status.
    std::vector<SourceId> add(const std::vector<SourceSpec>& sources, const std::vector<SourceId>& replaced = {});
    void remove(SourceId source);

    /// Closes the sources, and then the recording.
    void stop();

    /// Throws InputError if the file cannot be written. A file at `path` is replaced when the first sample comes.
    void start_recording(const std::filesystem::path& path);
    void stop_recording();

    /// Goes into the recording, if one is running.
    void note(const std::string& kind, const std::string& text);

    void adjust(SourceId source, const std::string& setting, const std::string& value);

    /// Holds for the samples that follow, and for all of a running recording.
    void set_lag(SourceId source, double lag_s);

    /// Never waits for the acquisition's thread.
    AcquisitionStatus status() const;

private:
    class Worker;
    std::unique_ptr<Worker> worker_;
};

}  // namespace tactus
