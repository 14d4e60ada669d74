// Reads a set of sources on one thread and one clock.
#pragma once

#include <functional>

#include "device/acquisition/device_store.h"
#include "device/acquisition/recorder.h"

namespace tactus {

/// Each block and poll goes to the recorder first, and is then delivered, on the acquisition's thread. Needs a
/// QCoreApplication. add(), remove() and stop() wait for that thread, and must not run at once; nothing else waits.
class Acquisition {
public:
    using BeforeStart = std::function<void(const std::vector<SourceId>&)>;

    explicit Acquisition(std::function<void(Delivery)> deliver = {},
                         std::function<void(const ClockPoll&)> announce = {});
    ~Acquisition();
    Acquisition(const Acquisition&) = delete;
    Acquisition& operator=(const Acquisition&) = delete;

    /// Starts the sources together. Throws InputError, and changes nothing, if a record to be replayed cannot be read.
    /// Otherwise `before_start` is told their numbers before anything changes. Trouble with a link shows in the status.
    void add(const std::vector<SourceSpec>& sources, const std::vector<SourceId>& replaced = {},
             const BeforeStart& before_start = {});
    void remove(SourceId source);

    /// For `auto:` sources that are added later: one that finds a known device has that device's settings.
    void set_known_devices(std::vector<KnownDevice> devices);

    /// Where no sweep is drawn from them as they come, simulations and replays may deliver a tenth of a second at a
    /// time. Waking the threads costs more than the analysis.
    void allow_large_blocks();

    /// Closes the sources, and then stops the recording.
    void stop();

    void adjust(SourceId source, const std::string& setting, const std::string& value);

    /// Holds for the samples that follow, and for all of a running recording.
    void set_lag(SourceId source, double lag_s);

    /// In the order in which the sources were added.
    std::vector<SourceStatus> status() const;

    /// The clock that streams and notes are timed by.
    double now_s() const;

    Recorder& recorder() { return recorder_; }

private:
    class Thread;

    Recorder recorder_;
    std::unique_ptr<Thread> thread_;
};

}  // namespace tactus
