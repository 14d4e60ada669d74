#include <unistd.h>

#include <list>

#include "app/cli/bed_arguments.h"
#include "app/cli/bed_json.h"
#include "app/cli/capture_option.h"
#include "app/cli/line_writer.h"
#include "app/cli/listening.h"
#include "device/bed/bed.h"
#include "device/bed/limit_text.h"
#include "device/network/lsl_sender.h"

namespace tactus::cli {
namespace {

/// Three years, which is also the longest that can be asked for.
constexpr double endless_s = 1e8;

struct MonitorOptions {
    BedArguments beds;
    std::optional<double> seconds;
    CaptureOption capture;
    bool lsl = false;
};

struct WatchedBed {
    explicit WatchedBed(BedPlan given) : plan(std::move(given)) {}

    const RecordingStatus* recording() const { return now->recordings.empty() ? nullptr : &now->recordings.back(); }

    BedPlan plan;
    Bed bed;
    std::shared_ptr<Subscription> subscription = bed.subscribe();
    SharedSnapshot now = bed.snapshot();
    std::optional<LslSender> lsl;
};

/// A view of some beds. Standard error has a writer too, since it is often the same pipe as the output.
class HeadlessMonitor {
public:
    explicit HeadlessMonitor(const MonitorOptions& options) : seconds_(options.seconds.value_or(endless_s)) {
        for (BedPlan& plan : options.beds.plans()) {
            sources_.insert(sources_.end(), plan.sources.begin(), plan.sources.end());
            WatchedBed& watched = beds_.emplace_back(std::move(plan));
            if (options.lsl) watched.lsl.emplace(watched.bed, watched.plan.name, teller());
        }
        captures_ = options.capture.start(sources_, options.beds.outputs(), options.beds.may_replace());
    }

    int run() {
        start();
        listening_.wait(endless_s, [this] {
            for (WatchedBed& watched : beds_) follow(watched);
            return is_done();
        });
        for (WatchedBed& watched : beds_) watched.bed.stop();
        const auto is_written = [](const WatchedBed& watched) {
            const SharedSnapshot now = watched.bed.snapshot();
            return std::ranges::all_of(now->recordings, &RecordingStatus::is_over);
        };
        listening_.wait_for_disk([&] { return std::ranges::all_of(beds_, is_written); }, teller());
        for (WatchedBed& watched : beds_) {
            follow(watched);
            finish_recording(watched);
        }
        if (const std::string problem = captures_ ? captures_->finish() : ""; !problem.empty()) fail(problem);
        output_.close();
        tell_of_output();
        return has_failed_ ? 1 : 0;
    }

private:
    void start() {
        listening_.prevent_sleep();
        for (WatchedBed& watched : beds_) {
            const BedPlan& plan = watched.plan;
            watched.bed.set_limits(plan.limits);
            watched.bed.set_patient({plan.subject});
            watched.bed.set_protocol(plan.phases);
            watched.bed.next_phase();
            if (std::ranges::any_of(plan.sources,
                                    [](const SourceSpec& source) { return source.protocol().has_link(); }))
                watched.bed.set_known_devices(DeviceStore().devices());
            if (plan.output)
                watched.bed.start_recording(
                    [output = *plan.output, sources = sources_] { return output.recording_path(sources); });
            watched.bed.open(plan.sources);
        }
    }

    void follow(WatchedBed& watched) {
        for (const SharedSnapshot& snapshot : watched.subscription->take()) {
            const SharedSnapshot before = std::exchange(watched.now, snapshot);
            tell_of_problems(*before, *snapshot);
            if (before->elapsed_s >= seconds_ || cannot_start()) continue;
            for (JsonLine& line : json_lines(watched.plan.name, *snapshot))
                output_.write(std::move(line.text), line.is_alarm);
        }
    }

    void tell_of_problems(const BedSnapshot& before, const BedSnapshot& now) {
        for (const OpenSource& source : now.sources) {
            const OpenSource* earlier = find_source(before.sources, source.status.id);
            const std::string& problem = source.status.problem;
            if (!problem.empty() && (!earlier || earlier->status.problem != problem)) tell(problem);
            if (source.status.found != (earlier ? earlier->status.found : "")) tell(finding_in(source.status));
            if (captures_) captures_->follow(source.status);
        }
        if (now.recordings.empty()) return;
        const RecordingStatus& recording = now.recordings.back();
        const RecordingStatus earlier = before.recordings.empty() ? RecordingStatus() : before.recordings.back();
        tell_of_trouble(earlier.files, recording.files, teller());
        if (recording.error && !earlier.error) fail(recording.error->what());
    }

    /// No device could be opened, or a file was refused. Once under way, no failure ends the monitor.
    bool cannot_start() {
        const auto has_no_source = [](const WatchedBed& watched) {
            return !watched.now->sources.empty() &&
                   std::ranges::all_of(watched.now->sources, &SourceStatus::never_opened, &OpenSource::status);
        };
        const auto is_refused = [](const WatchedBed& watched) {
            const RecordingStatus* recording = watched.recording();
            return recording && recording->error && recording->files.path.empty() &&
                   watched.now->elapsed_s < starting_s;
        };
        cannot_start_ |= std::ranges::all_of(beds_, has_no_source) || std::ranges::any_of(beds_, is_refused);
        has_failed_ |= cannot_start_;
        return cannot_start_;
    }

    bool is_done() {
        const bool is_pointless =
            output_.error_number() != 0 && std::ranges::none_of(beds_, [](const WatchedBed& watched) {
                return watched.recording() && !watched.recording()->is_over();
            });
        return cannot_start_ || is_pointless || std::ranges::all_of(beds_, [this](const WatchedBed& watched) {
                   return watched.now->elapsed_s >= seconds_ || watched.now->has_ended;
               });
    }

    void finish_recording(const WatchedBed& watched) {
        const RecordingStatus* recording = watched.recording();
        if (!recording || recording->error) return;
        if (recording->duration_s == 0) {
            if (!cannot_start_)
                fail(fmt::format("{}: no samples came, so it was not made", recording->files.path.string()));
            return;
        }
        try {
            watched.plan.output->finish(*recording, teller());
        } catch (const InputError& error) {
            fail(error.what());
        }
    }

    /// A reader that has left, as `head` does, is no failure.
    void tell_of_output() {
        if (const int error = output_.error_number(); error != 0 && error != EPIPE && !is_terminal_)
            fail(InputError::from_system(error, "standard output", "cannot write").what());
        if (output_.dropped_lines() > 0)
            tell(fmt::format("standard output: {} lines were not read, and were dropped", output_.dropped_lines()));
    }

    void tell(std::string_view message) { messages_.write(message_line(message)); }

    RecordingOutput::Tell teller() {
        return [this](std::string_view message) { tell(message); };
    }

    void fail(std::string_view message) {
        tell(message);
        has_failed_ = true;
    }

    /// A refusal that comes later than this, after a stall, is an alarm: by then someone is being monitored.
    static constexpr double starting_s = 3;

    double seconds_;
    bool is_terminal_ = isatty(STDOUT_FILENO) == 1;
    bool cannot_start_ = false;
    bool has_failed_ = false;
    Listening listening_;
    LineWriter messages_{STDERR_FILENO};
    LineWriter output_{STDOUT_FILENO};
    std::vector<SourceSpec> sources_;  ///< of all beds
    std::unique_ptr<CaptureFiles> captures_;
    std::list<WatchedBed> beds_;
};

}  // namespace

Command monitor_command() {
    const auto options = std::make_shared<MonitorOptions>();
    std::vector<Argument> arguments = options->beds.arguments();
    arguments.push_back({"--seconds",
                         "How long, by the clock; without it, until Ctrl-C",
                         &options->seconds,
                         false,
                         {{0.01, endless_s}}});
    arguments.push_back({"--lsl", LslSender::help, &options->lsl});
    arguments.push_back(options->capture.argument());
    const auto run = [options] {
        std::signal(SIGPIPE, SIG_IGN);
        return HeadlessMonitor(*options).run();
    };
    return {"monitor", "Monitor without a window: readings, beats and alarms as JSON lines", arguments, run,
            describe_limits() + '\n' + describe_protocols()};
}

}  // namespace tactus::cli
