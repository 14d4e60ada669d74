#include "app/cli/command.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/log_file.h"
#include "core/record/poll_file.h"
#include "core/record/tactus/recorded_clocks.h"
#include "core/record/tactus/tactus_format.h"
#include "core/sync/clock_history.h"

namespace tactus::cli {
namespace {

struct SyncOptions {
    std::string path;
    std::optional<double> tick_us;
    std::optional<double> wrap_ticks;
    std::string method;
    std::optional<double> ki;
    std::optional<double> clock;
    std::string log;
};

struct Input {
    PollFile polls;
    ClockSetup setup;
    double utc_at_origin_s = 0;
};

Input from_table(const SyncOptions& options) {
    if (!options.tick_us) throw UsageError("--tick-us is required for a file of polls");
    Input input{read_poll_file(options.path)};
    input.setup.scale = {1e-6 * *options.tick_us, std::llround(options.wrap_ticks.value_or(0))};
    input.utc_at_origin_s = 1e-6 * input.polls.origin_us;
    for (const std::string& warning : input.polls.warnings) report(warning);
    return input;
}

Input from_recording(const SyncOptions& options) {
    const std::unique_ptr<Record> record = open_record(options.path);
    const Database* recording = database_of(*record);
    const auto clocks = recording ? read_clocks(*recording, options.path) : std::vector<RecordedClock>();
    const auto index = static_cast<size_t>(options.clock.value_or(0));
    if (index >= clocks.size()) throw InputError("{}: no clock {}; it has {}", options.path, index, clocks.size());
    if (!options.clock && clocks.size() > 1) {
        report(fmt::format("this is the clock of {}; --clock chooses among {}", clocks[0].setup.source, clocks.size()));
    }
    Input input{.setup = clocks[index].setup, .utc_at_origin_s = read_start(*recording).utc_at(0)};
    for (const Poll& poll : clocks[index].polls) {
        input.polls.rows.push_back({std::round(1e6 * poll.sent_s.value_or(NAN)), static_cast<double>(poll.ticks),
                                    std::round(1e6 * poll.received_s)});
    }
    return input;
}

std::string cell(double value, int decimals = 0) {
    return std::isnan(value) ? "" : fmt::format("{:.{}f}", value, decimals);
}

int run(const SyncOptions& options) {
    std::error_code ignored;
    if (std::filesystem::equivalent(options.path, options.log, ignored))
        throw UsageError("--log would replace " + options.path);
    if (!options.log.empty()) check_writable(options.log);
    if (is_binary_log(options.path)) {
        const std::vector<LogEntry> log = read_log(options.path);
        options.log.empty() ? fmt::print("{}", log_as_csv(log)) : write_log(log, options.log);
        return 0;
    }
    Input input = lowercase(options.path).ends_with(".tactus") ? from_recording(options) : from_table(options);
    if (!options.method.empty()) input.setup.method = sync_method_named(options.method);
    input.setup.ki = options.ki.value_or(input.setup.ki);
    NodeClock clock(input.setup);
    OffsetLogger logger;
    fmt::print(
        "sent_us,node_ticks,received_us,hub_us,raw_offset_us,offset_us,trip_us,drift_ppm,error_us,accepted,state\n");
    for (const PollFile::Row& row : input.polls.rows) {
        fmt::print("{},{},{},", cell(row.sent_us), cell(row.ticks), cell(row.received_us));
        const std::optional<Poll> poll = input.polls.poll(row);
        if (!poll) {
            fmt::print(",,,,,,0,unanswered\n");
            continue;
        }
        const ClockReading reading = clock.add(*poll);
        logger.add(reading, input.utc_at_origin_s + poll->received_s);
        const auto on_host = [&](double time_s) { return cell(input.polls.origin_us + 1e6 * time_s); };
        fmt::print("{},{},{},{},{},{},{:d},{}\n", on_host(reading.host_s()), on_host(reading.bounds.middle_s()),
                   on_host(reading.offset_s), cell(row.received_us - row.sent_us),
                   cell(reading.drift_ppm.value_or(NAN), 1), cell(1e6 * reading.error_s.value_or(NAN)),
                   reading.accepted, clock_state_name(reading.state));
    }
    if (!options.log.empty()) write_log(logger.entries(), options.log);
    return 0;
}

}  // namespace

Command sync_command() {
    const auto options = std::make_shared<SyncOptions>();
    return {
        "sync",
        "Put a node's ticks on the computer's clock, from time polls",
        {{"FILE", "A table of sent_us, node_ticks and received_us; a .tactus recording; or a .bin log", &options->path,
          true},
         {"--tick-us", "The length of the node's tick, for a table", &options->tick_us, false, {{0.001, 1e7}}},
         {"--wrap-ticks",
          "Where its count starts again (default: any power of two that shows)",
          &options->wrap_ticks,
          false,
          {{2, 1e15}}},
         {.name = "--method",
          .help = "Default: envelope, or a recording's own",
          .value = &options->method,
          .choices = {sync_method_names.begin(), sync_method_names.end()}},
         {"--ki",
          "The regulator's integration factor (default: 1/64)",
          &options->ki,
          false,
          {{Regulator::lowest_ki, Regulator::highest_ki}}},
         {"--clock", "Which of a recording's clocks, from 0", &options->clock, false, {{0, 1000}}},
         {"--log", "Write the offset/drift log here: 16-byte entries if it ends in .bin, or else CSV", &options->log}},
        [options] { return run(*options); }};
}

}  // namespace tactus::cli
