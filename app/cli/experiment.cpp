#include "core/experiment/experiment.h"

#include <fmt/core.h>

#include "app/cli/record_input.h"

namespace tactus::cli {
namespace {

using experiment::peaks;
using experiment::techniques;

struct ExperimentOptions {
    RecordInput input;
    std::vector<std::string> subjects;
    std::optional<double> from_s;
    std::optional<double> seconds;
    std::string strips;
};

experiment::Analog analog_of(const std::string& signal, const ExperimentOptions& options) {
    const double seconds = options.seconds.value_or(60);
    if (signal == "paper") return experiment::paper_wave(seconds);
    if (signal.starts_with("sim:")) {
        const std::optional<Rhythm> rhythm = rhythm_named(std::string_view(signal).substr(4));
        if (!rhythm) throw UsageError(signal + ": no such rhythm; `tactus-cli record --help` lists them");
        return experiment::from_rhythm(*rhythm, seconds);
    }
    const double from_s = options.from_s.value_or(0);
    const auto record = options.input.open(signal);
    if (!options.strips.empty()) check_output(options.strips, record->info().files);
    return experiment::from_record(*record, options.input.lead, {from_s, from_s + seconds});
}

void write_strips(std::vector<std::vector<double>> strips, const std::string& path) {
    std::vector<Channel> channels{{.name = "analog", .rate_hz = experiment::fine_hz}};
    for (const auto& technique : techniques)
        channels.push_back({.name = std::string(technique.name), .rate_hz = experiment::fine_hz});
    MemoryRecord record("experiment", std::move(channels), std::move(strips));
    write_and_warn(record, path);
}

int run(const ExperimentOptions& options) {
    const std::vector<std::string> subjects =
        options.subjects.empty() ? std::vector<std::string>{"paper"} : options.subjects;
    if (!options.strips.empty() && subjects.size() > 1) throw UsageError("--strips is for one signal");
    std::error_code ignored;
    if (std::filesystem::equivalent(subjects[0], options.strips, ignored))
        throw UsageError("--strips would replace " + subjects[0]);
    if (!options.input.force) refuse_to_replace_recording(options.strips);
    std::array<std::array<experiment::PeakErrors, peaks.size()>, techniques.size()> errors{};
    for (const std::string& signal : subjects) {
        const experiment::Analog analog = analog_of(signal, options);
        std::vector<std::vector<double>> strips{analog.counts};
        for (size_t t = 0; t < techniques.size(); ++t) {
            experiment::Outcome outcome = experiment::run(techniques[t], analog);
            for (size_t p = 0; p < peaks.size(); ++p) errors[t][p].add(outcome.errors[p]);
            strips.push_back(std::move(outcome.counts));
        }
        if (!options.strips.empty()) write_strips(std::move(strips), options.strips);
    }
    fmt::print("peak,technique,bits_per_s,peaks,analog_mean,mean,mean_error,worst_error\n");
    for (size_t p = 0; p < peaks.size(); ++p) {
        for (size_t t = 0; t < techniques.size(); ++t) {
            const experiment::PeakErrors& each = errors[t][p];
            fmt::print("{},{},{},{},", point_name(peaks[p]), techniques[t].name, techniques[t].bits_per_s(),
                       each.peaks);
            fmt::print("{}\n", each.peaks == 0
                                   ? ",,,"
                                   : fmt::format("{:.2f},{:.2f},{:.2f},{:.2f}", *each.mean_of(each.analog_sum),
                                                 *each.mean_of(each.sum), *each.mean_of(each.error_sum), each.worst));
        }
    }
    return 0;
}

}  // namespace

Command experiment_command() {
    const auto options = std::make_shared<ExperimentOptions>();
    return {"experiment",
            "Send an ECG in six ways, at full and half rate and 8 to 6 bits, and give the errors at its peaks",
            options->input.with_file_arguments(
                {{"SIGNAL", "Records, sim:RHYTHM, or paper (the default); several are pooled", &options->subjects},
                 options->input.lead_argument(),
                 {"--from", "The second of a record to start at", &options->from_s, false, {{0, 1e9}}},
                 {"--seconds",
                  "How much of each signal (default: 60)",
                  &options->seconds,
                  false,
                  {{2, experiment::longest_s}}},
                 {"--strips", "Write the six outputs here, as a record", &options->strips},
                 options->input.force_argument()}),
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
