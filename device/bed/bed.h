// One person's monitor, without a screen: sources, analysis, alarms, trend and recording.
#pragma once

#include "device/acquisition/acquisition.h"
#include "device/bed/bed_alarms.h"
#include "device/bed/subscription.h"

namespace tactus {

/// It runs on threads of its own, and needs a QCoreApplication. Views read its snapshots and call its commands, from
/// any thread. A command's effect is in the next snapshot, which is published before the command returns.
class Bed {
public:
    Bed();

    /// Waits until the recordings are on the disk.
    ~Bed();
    Bed(const Bed&) = delete;
    Bed& operator=(const Bed&) = delete;

    SharedSnapshot snapshot() const;

    /// The clock that samples are timed by.
    double now_s() const { return acquisition_.now_s(); }

    /// Gets the latest snapshot and every later one, for as long as it is held.
    std::shared_ptr<Subscription> subscribe();

    /// It is asked before sources are opened, and refuses them by throwing InputError. Set it before any are.
    void set_guard(std::function<void(std::span<const SourceSpec>)> guard) { guard_ = std::move(guard); }

    // These four wait for devices and may read files, so a screen calls them from another thread.

    /// Throws InputError, and changes nothing, if a record cannot be read. SourceList says which sources make way.
    void open(const std::vector<SourceSpec>& specs, std::optional<SourceId> replaced = {});
    void close(SourceId source);

    /// Three emulated nodes, in place of any simulation or replay. Throws InputError while a real device is open.
    void open_demo();

    /// Closes the sources and the recording, for good. Snapshots go on telling how far that has been written.
    void stop();

    // The others never wait.

    /// Sources are named after these.
    void set_known_devices(std::vector<KnownDevice> devices);
    void adjust(SourceId source, const std::string& setting, const std::string& value);

    /// Corrects a device by this much more from now on. Throws InputError if that is too much.
    void add_lag(SourceId source, double lag_s);

    /// The sink gets the raw samples of one source, or of all, until it is dropped.
    void attach(const std::shared_ptr<DeliverySink>& sink, std::optional<SourceId> source = {});

    void set_filter(FilterChoice filter);
    void choose_strip_traces(std::vector<TraceId> traces);
    void set_limits(const AlarmLimits& limits);
    void acknowledge() { acknowledge_up_to(INT64_MAX); }

    /// For a view that may be behind: an alarm with a later id has not been seen there.
    void acknowledge_up_to(int64_t alarm_id);
    void toggle_silence();

    /// What is wrong with the way to a station. Each is an alarm until this is called without it.
    void set_network_conditions(std::vector<Condition> conditions);

    /// For a bed with no screen of its own; see Acquisition.
    void allow_large_blocks() { acquisition_.allow_large_blocks(); }

    /// The last 40 s of the traces come again, for a view that has just been opened.
    void redraw() { analysis_.redraw(); }

    /// Keeps this moment in the history and the recording. Without a name it is numbered.
    void mark(const std::string& name = {});

    void set_patient(const PatientDetails& patient);

    /// Ends a protocol that is running. The new one begins with next_phase(), which after that ends a phase early.
    void set_protocol(std::vector<Phase> phases);
    void next_phase();

    /// Ends the recording, and forgets all of this person: details, alarms, history, trend and the last samples.
    /// The sources and the limits stay.
    void discharge();

    void start_recording(ChoosePath choose_path);
    void stop_recording();

    /// A recording that is started with its lead-in begins up to five minutes ago, but not before keep_lead_in().
    void keep_lead_in();
    void start_recording_with_lead_in(ChoosePath choose_path);

private:
    struct Attached {
        std::weak_ptr<DeliverySink> sink;
        std::optional<SourceId> source;
    };

    void open_sources(const std::vector<SourceSpec>& specs, std::optional<SourceId> replaced);
    void close_source(SourceId source);
    void end_unused_demo();
    void deliver(Delivery delivery);
    void keep_poll(const ClockPoll& poll);
    void wake();
    WriteNote note_writer();

    /// Makes a change under the lock, and publishes it.
    void command(const std::function<void(BedNews&)>& change);
    void run(const std::stop_token& stop);

    // These need `mutex_` held.
    void step();
    void renew_readings(BedNews& news);
    void drop(SourceId source);
    void publish(BedNews news = {});
    double elapsed_s() const;
    double signal_s() const { return elapsed_s() + live_.ahead_s(); }

    /// Taken first, by the commands that open and close sources.
    std::mutex opening_mutex_;
    std::function<void(std::span<const SourceSpec>)> guard_;

    /// Guards the bed's state. Nobody who holds it waits for a disk, a device or a view.
    mutable std::mutex mutex_;
    SourceList sources_;
    LiveReadings live_;
    Readings shown_;
    std::shared_ptr<const Trend> trend_ = std::make_shared<Trend>();

    /// Real devices have one trend, and what is played has another.
    std::shared_ptr<const Trend> other_trend_ = std::make_shared<Trend>();
    bool trend_is_real_ = false;
    AlarmHistory history_;
    BedAlarms alarms_;
    Stay stay_;
    std::optional<double> started_s_;  ///< on the acquisition's clock
    int64_t seconds_passed_ = 0;
    bool has_ended_ = false;
    bool is_stopped_ = false;
    SharedSnapshot latest_;
    std::vector<std::weak_ptr<Subscription>> subscriptions_;

    /// Guards what the acquisition's and the analysis's threads leave for the bed's.
    std::mutex inbox_mutex_;
    std::condition_variable_any inbox_filled_;
    bool has_news_ = false;
    std::vector<ClockPoll> polls_;

    std::mutex attached_mutex_;
    std::vector<Attached> attached_;

    LiveAnalysis analysis_;
    Acquisition acquisition_;
    std::jthread thread_;
};

}  // namespace tactus
