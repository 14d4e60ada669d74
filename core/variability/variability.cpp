#include "core/variability/variability.h"

#include <map>
#include <numbers>

#include "core/base/statistics.h"
#include "core/variability/detrending.h"

namespace tactus {
namespace {

/// The lengths that an adult's measures need. Those of the bands go with their lower edges.
constexpr double shortest_s = 10;
constexpr double shortest_for_hf_s = 60;
constexpr double shortest_for_lf_s = 120;
constexpr double shortest_for_vlf_s = 300;
constexpr double shortest_for_histogram_s = 300;
constexpr double shortest_for_capacity_s = 120;
constexpr double sdann_window_s = 300;
constexpr size_t fewest_sdann_windows = 3;
constexpr size_t fewest_for_entropy = 200;

/// The longest box must fit this many times.
constexpr size_t fewest_boxes = 4;

/// A window loses the intervals across its ends, so it has this much of its length at least.
constexpr double length_allowance = 0.8;

constexpr double histogram_bin_ms = 1000.0 / 128;
constexpr double large_step_ms = 50;

/// So that a step of just 50 ms in a list stays that, whatever the rounding of its times.
constexpr double rounding_ms = 1e-3;

using Values = std::vector<double>;

/// An estimated interval would make these too small.
void add_steps(std::span<const NormalInterval> intervals, Variability& result) {
    Values steps_ms, sums_ms;
    for (size_t i = 1; i < intervals.size(); ++i) {
        if (!intervals[i].follows_one || intervals[i].is_estimated || intervals[i - 1].is_estimated) continue;
        steps_ms.push_back(static_cast<double>(intervals[i].ms) - intervals[i - 1].ms);
        sums_ms.push_back(static_cast<double>(intervals[i].ms) + intervals[i - 1].ms);
    }
    if (steps_ms.size() < 2) return;
    const auto steps = static_cast<double>(steps_ms.size());
    const auto large =
        std::ranges::count_if(steps_ms, [](double ms) { return std::abs(ms) > large_step_ms + rounding_ms; });
    result.rmssd_ms = std::sqrt(std::inner_product(steps_ms.begin(), steps_ms.end(), steps_ms.begin(), 0.0) / steps);
    result.pnn50_percent = 100 * static_cast<double>(large) / (steps + 1);
    result.sd1_ms = standard_deviation(steps_ms) / std::numbers::sqrt2;
    result.sd2_ms = standard_deviation(sums_ms) / std::numbers::sqrt2;
}

double triangular_index(const Values& lengths_ms, double speed) {
    std::map<int64_t, int64_t> counts;
    int64_t most = 0;
    for (const double ms : lengths_ms)
        most = std::max(most, ++counts[static_cast<int64_t>((ms + rounding_ms) * speed / histogram_bin_ms)]);
    return static_cast<double>(lengths_ms.size()) / static_cast<double>(most);
}

/// Of the windows that are at least half full.
Values window_means_ms(std::span<const NormalInterval> intervals, double window_s) {
    std::map<int64_t, std::pair<double, double>> totals_and_counts;
    for (const NormalInterval& interval : intervals) {
        auto& [total_ms, count] =
            totals_and_counts[static_cast<int64_t>((interval.end_s - intervals[0].start_s()) / window_s)];
        total_ms += interval.ms;
        ++count;
    }
    Values means_ms;
    for (const auto& [window, sums] : totals_and_counts) {
        if (sums.first / 1000 >= window_s / 2) means_ms.push_back(sums.first / sums.second);
    }
    return means_ms;
}

BandPowers powers_of(const Spectrum& spectrum, const Bands& bands, bool has_lf, bool has_vlf) {
    BandPowers powers;
    if (spectrum.densities.empty()) return powers;
    powers.hf_ms2 = spectrum.power_ms2(bands.hf_from_hz, bands.hf_to_hz);
    powers.hf_peak_hz = spectrum.peak_hz(bands.hf_from_hz, bands.hf_to_hz);
    if (!has_lf) return powers;
    powers.lf_ms2 = spectrum.power_ms2(bands.lf_from_hz, bands.hf_from_hz);
    powers.lf_peak_hz = spectrum.peak_hz(bands.lf_from_hz, bands.hf_from_hz);
    if (powers.hf_ms2 > 0) {
        powers.lf_hf = *powers.lf_ms2 / *powers.hf_ms2;
        powers.lf_nu = 100 * *powers.lf_ms2 / (*powers.lf_ms2 + *powers.hf_ms2);
        powers.hf_nu = 100 - *powers.lf_nu;
    }
    if (!has_vlf) return powers;
    powers.vlf_ms2 = spectrum.power_ms2(bands.vlf_from_hz, bands.lf_from_hz);
    powers.vlf_peak_hz = spectrum.peak_hz(bands.vlf_from_hz, bands.lf_from_hz);
    return powers;
}

void add_bands(std::span<const NormalInterval> intervals, const VariabilitySettings& settings, Variability& result) {
    const Bands& bands = settings.bands;
    const double for_hf_s = length_allowance * shortest_for_hf_s * Bands().hf_from_hz / bands.hf_from_hz;
    const double for_lf_s =
        std::max(for_hf_s, length_allowance * shortest_for_lf_s * Bands().lf_from_hz / bands.lf_from_hz);
    const double for_vlf_s = for_lf_s * shortest_for_vlf_s / shortest_for_lf_s;
    double longest_s = 0;
    for (const std::span<const NormalInterval> run : runs_of(intervals, bands.longest_hole_s()))
        longest_s = std::max(longest_s, run.back().end_s - run[0].start_s());
    for (const auto& [name, needed_s] : {std::pair("HF", for_hf_s), {"LF", for_lf_s}, {"VLF", for_vlf_s}}) {
        if (longest_s < needed_s) result.too_short_for.push_back(name);
    }

    // A run that is too short for LF would make it smaller.
    const double shortest_run_s = longest_s >= for_lf_s ? for_lf_s : for_hf_s;
    const auto powers = [&](const Spectrum& spectrum) {
        return powers_of(spectrum, bands, longest_s >= for_lf_s, longest_s >= for_vlf_s);
    };
    Spectrum welch = welch_spectrum(intervals, bands, shortest_run_s);
    static_cast<BandPowers&>(result) = powers(welch);
    result.spectrum_step_hz = welch.step_hz;
    result.spectrum = std::move(welch.densities);
    if (settings.has_slow_measures)
        result.lomb = powers(result.lomb_spectrum = lomb_spectrum(intervals, bands, shortest_run_s));
}

void add_nonlinear(const Values& lengths_ms, Variability& result) {
    const auto has = [&](const char* name, size_t fewest) {
        if (lengths_ms.size() < fewest) result.too_short_for.push_back(name);
        return lengths_ms.size() >= fewest;
    };
    const auto slope = [&](size_t from, size_t to) {
        const std::optional<Fluctuations::Line> line = result.fluctuations.line(from, to);
        return line ? std::optional(line->slope) : std::nullopt;
    };
    result.fluctuations =
        fluctuations_of(lengths_ms, std::min(Fluctuations::longest, lengths_ms.size() / fewest_boxes));
    if (has("DFA α1", fewest_boxes * Fluctuations::middle))
        result.dfa_alpha1 = slope(Fluctuations::shortest, Fluctuations::middle);
    if (has("DFA α2", fewest_boxes * Fluctuations::longest))
        result.dfa_alpha2 = slope(Fluctuations::middle, Fluctuations::longest);
    if (has("entropy", fewest_for_entropy)) result.sample_entropy = sample_entropy(lengths_ms);
}

Values lengths_of(std::span<const NormalInterval> intervals) {
    Values lengths_ms(intervals.size());
    std::ranges::transform(intervals, lengths_ms.begin(), &NormalInterval::ms);
    return lengths_ms;
}

}  // namespace

VariabilitySettings VariabilitySettings::for_speed(double speed) {
    const Bands usual;
    return {.bands = {usual.vlf_from_hz * speed, usual.lf_from_hz * speed, usual.hf_from_hz * speed,
                      usual.hf_to_hz * speed},
            .speed = speed};
}

Variability measure_variability(std::span<const NormalInterval> intervals, const VariabilitySettings& settings) {
    Variability result;
    result.bands = settings.bands;
    Values lengths_ms = lengths_of(intervals);
    const double length_s = std::reduce(lengths_ms.begin(), lengths_ms.end()) / 1000 * settings.speed;
    const auto lasts = [&](const char* name, double needed_s) {
        if (length_s < length_allowance * needed_s) result.too_short_for.push_back(name);
        return length_s >= length_allowance * needed_s;
    };
    if (!intervals.empty()) result.mean_nn_ms = mean(lengths_ms);
    if (!lasts("any variability", shortest_s) || intervals.size() < 2) return result;

    // The trend is what SDANN measures.
    const Values means_ms = window_means_ms(intervals, sdann_window_s / settings.speed);
    if (means_ms.size() >= fewest_sdann_windows) result.sdann_ms = standard_deviation(means_ms);
    std::vector<NormalInterval> level;
    if (settings.detrending_lambda) {
        level = detrended(intervals, *settings.detrending_lambda, settings.bands.series_hz(),
                          settings.bands.longest_hole_s());
        intervals = level;
        lengths_ms = lengths_of(intervals);
    }
    result.sdnn_ms = standard_deviation(lengths_ms);
    add_steps(intervals, result);
    add_bands(intervals, settings, result);
    if (!settings.has_slow_measures) return result;
    if (lasts("deceleration capacity", shortest_for_capacity_s))
        result.deceleration_capacity_ms = deceleration_capacity_ms(intervals);
    add_nonlinear(lengths_ms, result);
    if (lasts("triangular index", shortest_for_histogram_s))
        result.triangular_index = triangular_index(lengths_ms, settings.speed);
    return result;
}

}  // namespace tactus
