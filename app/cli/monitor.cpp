#include <unistd.h>

#include <list>

#include "app/cli/capture_option.h"
#include "app/cli/line_writer.h"
#include "app/cli/listening.h"
#include "app/shared/bed_arguments.h"
#include "app/shared/network_arguments.h"
#include "device/bed/bed.h"
#include "device/bed/limit_text.h"
#include "device/network/lsl_sender.h"

namespace tactus::cli {
namespace {

/// Three years, which is also the longest that can be asked for.
constexpr double endless_s = 1e8;

struct MonitorOptions {
    BedArguments beds;
    NetworkArguments network;
    std::optional<double> seconds;
    CaptureOption capture;
    bool lsl = false;
};

const bool was_terminal = isatty(STDOUT_FILENO) == 1;

/// A minute of 200 beds' lines.
constexpr size_t station_output_bytes = 8 << 20;

Station::Listener listener_on(LineWriter& output, LineWriter& messages) {
    return {[&output](JsonLine line) { output.write(std::move(line.text), line.is_alarm() || line.type == "web"); },
            [&messages](std::string_view message) { messages.write(message_line(message)); }};
}

/// False if writing has failed. A reader that has left, as `head` does, is no failure; nor is a terminal that was
/// closed.
bool close_output(LineWriter& output, LineWriter& messages) {
    output.close();
    const int error = output.error_number();
    const bool has_failed = error != 0 && error != EPIPE && !was_terminal;
    if (has_failed)
        messages.write(message_line(InputError::from_system(error, "standard output", "cannot write").what()));
    if (output.dropped_lines() > 0)
        messages.write(message_line(
            fmt::format("standard output: {} lines were not read, and were dropped", output.dropped_lines())));
    return !has_failed;
}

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
        const std::vector<BedPlan> plans = options.beds.plans(true);
        const NetworkPlan network = options.network.plan(plans);
        sources_ = sources_in(plans);
        std::vector<NamedBed> named;
        for (const BedPlan& plan : plans) {
            WatchedBed& watched = beds_.emplace_back(plan);
            named.push_back({plan.name, &watched.bed});
            if (!options.lsl) watched.bed.allow_large_blocks();
            if (options.lsl) watched.lsl.emplace(watched.bed, plan.name, teller());
        }
        is_seen_elsewhere_ = network.web || network.published_to || options.lsl;
        network_.emplace(network, named, listener_on(output_, messages_));
        captures_ = options.capture.start(sources_, options.beds.outputs(), options.beds.may_replace());
    }

    int run() {
        start();
        listening_.wait(endless_s, [this] {
            for (WatchedBed& watched : beds_) follow(watched);
            return is_done();
        });
        network_.reset();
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
        return close_output(output_, messages_) && !has_failed_ ? 0 : 1;
    }

private:
    void start() {
        listening_.prevent_sleep();
        for (WatchedBed& watched : beds_) {
            const BedPlan& plan = watched.plan;
            if (std::ranges::any_of(plan.sources,
                                    [](const SourceSpec& source) { return source.protocol().has_link(); }))
                watched.bed.set_known_devices(DeviceStore().devices());
            plan.start(watched.bed, sources_);
        }
    }

    void follow(WatchedBed& watched) {
        for (const SharedSnapshot& snapshot : watched.subscription->take()) {
            const SharedSnapshot before = std::exchange(watched.now, snapshot);
            tell_of_problems(*before, *snapshot);
            if (before->elapsed_s >= seconds_ || cannot_start()) continue;
            for (JsonLine& line : json_lines(watched.plan.name, *snapshot))
                output_.write(std::move(line.text), line.is_alarm());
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
        const bool is_pointless = output_.error_number() != 0 && !is_seen_elsewhere_ &&
                                  std::ranges::none_of(beds_, [](const WatchedBed& watched) {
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
    bool is_seen_elsewhere_ = false;
    bool cannot_start_ = false;
    bool has_failed_ = false;
    Listening listening_;
    LineWriter messages_{STDERR_FILENO};
    LineWriter output_{STDOUT_FILENO};
    std::vector<SourceSpec> sources_;  ///< of all beds
    std::unique_ptr<CaptureFiles> captures_;
    std::list<WatchedBed> beds_;
    std::optional<NetworkViews> network_;
};

int run_station(const MonitorOptions& options) {
    if (options.lsl) throw UsageError("--lsl sends a program's own beds, and a --station has none");
    const NetworkPlan plan =
        options.network.plan(options.beds.is_empty() ? std::vector<BedPlan>() : options.beds.plans(false));
    options.capture.start({}, {}, false);
    const Listening listening;
    LineWriter messages(STDERR_FILENO);
    LineWriter output(STDOUT_FILENO, station_output_bytes);
    {
        const NetworkViews views(plan, {}, listener_on(output, messages));
        listening.prevent_sleep();
        listening.wait(options.seconds.value_or(endless_s), [&] { return output.error_number() != 0 && !plan.web; });
    }
    return close_output(output, messages) ? 0 : 1;
}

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
    std::ranges::copy(options->network.arguments(), std::back_inserter(arguments));
    const auto run = [options] {
        std::signal(SIGPIPE, SIG_IGN);
        return options->network.is_station() ? run_station(*options) : HeadlessMonitor(*options).run();
    };
    return {"monitor", "Monitor without a window: readings, beats and alarms as JSON lines", arguments, run,
            describe_limits() + '\n' + describe_protocols()};
}

}  // namespace tactus::cli
