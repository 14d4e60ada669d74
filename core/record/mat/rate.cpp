#include <algorithm>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/mat/workspace.h"

namespace tactus::mat {
namespace {

const Keys rate_keys{"fs",
                     "fshz",
                     "sr",
                     "srate",
                     "sfreq",
                     "fsample",
                     "fsamp",
                     "samplerate",
                     "samplingrate",
                     "samprate",
                     "sampleratehz",
                     "samplingratehz",
                     "samplefreq",
                     "samplingfreq",
                     "sampfreq",
                     "samplefrequency",
                     "samplingfrequency"};

/// These may also mean something else, such as the mains' frequency, so they come last.
const Keys vague_rate_keys{"freq", "frequency", "rate", "hz", "sf"};
const Keys interval_keys{
    "isi", "dt", "ts", "interval", "sampleinterval", "samplinginterval", "sampleperiod", "samplingperiod", "tinterval"};

/// A time without a unit is in the first that gives at least this rate, which no ECG is below.
constexpr double slowest_likely_hz = 20;

/// Steps within this share of the median step are even.
constexpr double step_tolerance = 0.25;

/// With fewer even steps the times are stamps of packets, and a long step is no gap.
constexpr double least_even_share = 0.95;

std::optional<double> seconds_in(std::string_view unit) {
    const std::string lower = lowercase(unit);
    if (is_among(lower, {"s", "sec", "second", "seconds"})) return 1;
    if (is_among(lower, {"ms", "msec", "millisecond", "milliseconds"})) return 1e-3;
    if (is_among(lower, {"us", "µs", "usec", "microsecond", "microseconds"})) return 1e-6;
    if (lower == "ns") return 1e-9;
    if (lower == "min") return 60;
    return std::nullopt;
}

/// Single precision and sums of steps leave 499.99998 for 500.
double rate_of(double step, std::string_view unit, RecordInfo& info) {
    std::optional<double> unit_s = seconds_in(unit);
    for (const char* usual : {"s", "ms", "us", "ns"}) {
        if (unit_s || 1 / (step * *seconds_in(usual)) < slowest_likely_hz) continue;
        unit_s = seconds_in(usual);
        if (std::ranges::count(info.guesses, "time-unit", &Guess::what) == 0)
            info.guesses.push_back({"time-unit", usual, "it gives a rate that an ECG could have"});
    }
    const double rate_hz = 1 / (step * unit_s.value_or(1));
    constexpr double rounding = 1e-5;
    return std::abs(std::round(rate_hz) / rate_hz - 1) < rounding ? std::round(rate_hz) : rate_hz;
}

/// Samples that the times skip become missing ones.
void open_gaps(Layout& layout, double step, double rate_hz, const std::string& origin) {
    const std::vector<double>& times = layout.time->values;
    const auto skipped = [&](size_t i) {
        return i == 0 ? 0 : std::max(std::round((times[i] - times[i - 1]) / step) - 1, 0.0);
    };
    double missing = 0;
    for (size_t i = 0; i < times.size(); ++i) missing += skipped(i);
    if (missing == 0) return;
    if (missing * static_cast<double>(layout.signals.size()) > most_numbers) {
        throw InputError(
            ErrorCause::too_large, origin,
            fmt::format("its times skip {:.4g} s, which is more than {} samples", missing / rate_hz, most_numbers));
    }
    for (Signal& signal : layout.signals) {
        std::vector<double> spread;
        for (size_t i = 0; i < times.size(); ++i) {
            spread.insert(spread.end(), static_cast<size_t>(skipped(i)), missing_sample);
            spread.push_back(signal.values[i]);
        }
        signal.values = std::move(spread);
    }
}

double rate_from_time(Layout& layout, const OpenOptions& options, RecordInfo& info) {
    const std::vector<double>& times = layout.time->values;
    std::vector<double> steps(times.size() - 1);
    for (size_t i = 0; i < steps.size(); ++i) steps[i] = times[i + 1] - times[i];
    const double usual = median(steps);
    const double overall = mean(steps);
    std::erase_if(steps, [&](double step) { return !(std::abs(step - usual) < step_tolerance * usual); });
    const bool is_even = static_cast<double>(steps.size()) >= least_even_share * static_cast<double>(times.size() - 1);
    const double step = is_even ? mean(steps) : overall;
    const double rate_hz = rate_of(step, options.time_unit.empty() ? layout.time->unit : options.time_unit, info);
    if (options.time_column.empty()) info.guesses.push_back({"time-column", layout.time->name, "it only rises"});
    if (is_even) {
        open_gaps(layout, step, rate_hz, info.origin);
    } else {
        info.guesses.push_back({"timing", "evenly spaced", "the times are uneven, as when packets are stamped"});
    }
    return rate_hz;
}

std::optional<double> stated_rate(const Workspace& workspace, const Signal& signal, RecordInfo& info,
                                  std::string& source) {
    for (const Keys* keys : {&rate_keys, &interval_keys, &vague_rate_keys}) {
        const std::optional<double> value = workspace.number(signal, *keys);
        if (!value || !(*value > 0)) continue;
        source = workspace.describing(signal, *keys)->path;
        if (keys != &interval_keys) return value;
        const std::string key = key_of(source);
        return rate_of(*value, workspace.text(signal, {key + "units", key + "unit"}), info);
    }
    return std::nullopt;
}

}  // namespace

void find_rates(const Workspace& workspace, const OpenOptions& options, Layout& layout, RecordInfo& info) {
    std::optional<double> timed_hz;
    if (layout.time && !options.rate_hz) timed_hz = rate_from_time(layout, options, info);
    const bool is_time_chosen = timed_hz && !(options.time_column.empty() && options.time_unit.empty());
    std::string source;
    for (Signal& signal : layout.signals) {
        if (options.rate_hz) signal.rate_hz = options.rate_hz;
        if (!signal.rate_hz && !is_time_chosen) signal.rate_hz = stated_rate(workspace, signal, info, source);
        if (!signal.rate_hz) signal.rate_hz = timed_hz;
        if (!signal.rate_hz)
            throw UnknownRate(ErrorCause::unknown_rate, info.origin, "no variable gives its rate",
                              "name it with --rate");
        if (!(*signal.rate_hz >= lowest_record_rate_hz && *signal.rate_hz <= highest_record_rate_hz)) {
            throw UnknownRate(ErrorCause::unknown_rate, info.origin,
                              fmt::format("it gives a rate of {:.6g} Hz", *signal.rate_hz),
                              "name the right one with --rate");
        }
    }
    if (source.empty()) return;
    const double rate_hz = *layout.signals.back().rate_hz;
    info.guesses.push_back({"rate", fmt::format("{:g}", rate_hz), fmt::format("'{}' is a usual name for it", source)});

    // Clocks differ by less.
    constexpr double clock_tolerance = 0.02;
    if (timed_hz && std::abs(*timed_hz / rate_hz - 1) > clock_tolerance) {
        info.warnings.push_back(fmt::format("{}: '{}' gives {:g} Hz, which is used, but '{}' gives {:g} Hz",
                                            info.origin, excerpt(source), rate_hz, excerpt(layout.time->name),
                                            *timed_hz));
    }
}

}  // namespace tactus::mat
