#include "core/experiment/experiment.h"

#include <numbers>

#include "core/analysis/analyze_record.h"
#include "core/base/input_error.h"
#include "core/base/statistics.h"
#include "core/reconstruction/reconstructor.h"
#include "core/simulation/patient.h"

namespace tactus::experiment {
namespace {

constexpr double baseline_counts = 122;
constexpr double qrs_counts = 189 - 110;

std::vector<Beat> beats_of(const std::vector<double>& values) {
    MemoryRecord record("experiment", {{.name = "ECG", .rate_hz = fine_hz}}, {values});
    return find_beats(record, std::array<size_t, 1>{0});
}

std::span<const double> around(const std::vector<double>& values, double time_s, double reach_s) {
    const auto place = [&](double at_s) {
        return std::clamp<int64_t>(std::llround(at_s * fine_hz), 0, std::ssize(values));
    };
    const std::span near(values.begin() + place(time_s - reach_s), values.begin() + place(time_s + reach_s));
    return std::ranges::any_of(near, [](double value) { return std::isnan(value); }) ? near.first(0) : near;
}

Analog scaled(std::vector<double> values, const std::string& origin) {
    std::vector<double> present;
    std::ranges::copy_if(values, std::back_inserter(present), [](double value) { return !std::isnan(value); });
    if (present.empty()) throw InputError("{}: has no signal in that stretch", origin);
    Analog analog{.beats = beats_of(values)};
    std::vector<double> sizes;
    for (const Beat& beat : analog.beats) {
        const auto qrs = around(values, beat.time_s, 0.08);
        if (!qrs.empty()) sizes.push_back(std::ranges::max(qrs) - std::ranges::min(qrs));
    }
    const double size =
        sizes.empty() ? quantile_in_place(present, 0.99) - quantile_in_place(present, 0.01) : median(sizes);
    const double centre = quantile_in_place(present, 0.5);
    for (double& value : values)
        value = std::clamp(baseline_counts + (value - centre) * (size > 0 ? qrs_counts / size : 0), 0.0, 255.0);
    analog.counts = std::move(values);
    return analog;
}

/// The nearest of 256 levels. For fewer, the paper cuts the lower bits off and does not round again.
double truncated(double counts, int bits) {
    const double step = 1 << (8 - bits);
    return step * std::floor(std::round(std::clamp(counts, 0.0, 255.0)) / step);
}

}  // namespace

Analog paper_wave(double duration_s) {
    constexpr double half_r_s = 0.5 / 17;

    // No whole number of samples, so that they fall differently on each beat.
    constexpr double period_s = 0.7513;
    constexpr std::array<std::pair<double, double>, 13> turns{{{0, baseline_counts},
                                                               {0.08, baseline_counts},
                                                               {0.135, 136},
                                                               {0.19, baseline_counts},
                                                               {0.24, baseline_counts},
                                                               {0.3 - half_r_s, 116},
                                                               {0.3, 189},
                                                               {0.3 + half_r_s, 110},
                                                               {0.37, baseline_counts},
                                                               {0.43, baseline_counts},
                                                               {0.55, 155},
                                                               {0.65, baseline_counts},
                                                               {period_s, baseline_counts}}};
    Analog analog;
    for (int i = 0; i < duration_s * fine_hz; ++i) {
        const double time_s = std::fmod(static_cast<double>(i) / fine_hz, period_s);
        const auto* after = std::ranges::upper_bound(turns, time_s, {}, &std::pair<double, double>::first);
        const double share = (time_s - after[-1].first) / (after->first - after[-1].first);
        analog.counts.push_back(
            std::lerp(after[-1].second, after->second, (1 - std::cos(std::numbers::pi * share)) / 2));
    }
    analog.beats = beats_of(analog.counts);
    return analog;
}

Analog from_rhythm(Rhythm rhythm, double duration_s) {
    Patient patient({.rhythm = rhythm, .rate_hz = fine_hz, .noise_mv = 0, .breathing = 0});
    std::vector<double> lead_ii;
    for (int second = 0; second < duration_s; ++second)
        std::ranges::copy(patient.generate(fine_hz)[1], std::back_inserter(lead_ii));
    return scaled(std::move(lead_ii), "the simulated patient");
}

Analog from_record(Record& record, std::string_view lead, TimeSpan span) {
    const size_t channel = leads_to_analyze(record.info(), lead)[0];
    const int64_t first = std::llround(span.start_s * fine_hz);
    const int64_t end = std::llround(std::min(span.end_s, record.info().duration_s()) * fine_hz);
    std::vector<double> values(std::max<int64_t>(end - first, 0));
    record.read_aligned(channel, fine_hz, first, values, Order::sinc);
    return scaled(std::move(values), record.info().origin);
}

void PeakErrors::add(const PeakErrors& other) {
    peaks += other.peaks;
    analog_sum += other.analog_sum;
    sum += other.sum;
    error_sum += other.error_sum;
    worst = std::max(worst, other.worst);
}

Outcome run(const Technique& technique, const Analog& analog) {
    Outcome outcome;
    Reconstructor reconstructor(technique.rate_hz == techniques[0].rate_hz ? Order::hold : Order::cubic,
                                technique.rate_hz, fine_hz);
    for (size_t i = 0; i < analog.counts.size(); i += fine_hz / technique.rate_hz) {
        reconstructor.add(static_cast<double>(i) / fine_hz, truncated(analog.counts[i], technique.bits),
                          outcome.counts);
    }
    reconstructor.finish(std::ssize(analog.counts), outcome.counts);
    for (double& counts : outcome.counts) counts = truncated(counts, technique.output_bits);

    for (const Beat& beat : analog.beats) {
        for (size_t i = 0; i < peaks.size() && !beat.waves.empty(); ++i) {
            const std::optional<Mark>& mark = beat.waves[0][peaks[i]];
            if (!mark) continue;
            const double reach_s = peaks[i] == Point::p || peaks[i] == Point::t ? 0.03 : 0.012;
            const auto original = around(analog.counts, mark->time_s, reach_s);
            const auto rebuilt = around(outcome.counts, mark->time_s, reach_s);
            if (original.empty() || rebuilt.empty()) continue;
            const auto peak_of = [&](std::span<const double> near) {
                return mark->amplitude >= 0 ? std::ranges::max(near) : std::ranges::min(near);
            };
            const double error = std::abs(peak_of(rebuilt) - peak_of(original));
            outcome.errors[i].add({1, peak_of(original), peak_of(rebuilt), error, error});
        }
    }
    return outcome;
}

}  // namespace tactus::experiment
