#include "core/breathing/ecg_breathing.h"

#include <limits>
#include <numbers>
#include <utility>

#include "core/base/statistics.h"
#include "core/filter/fourier.h"
#include "core/kernels/kernels.h"

namespace tactus {
namespace {

// All times and frequencies here are an adult's. A smaller patient's beats are taken as that much slower.

constexpr size_t measures_per_lead = 4;

/// The series are evenly sampled at this rate, and judged once a second over the last 32.
constexpr int64_t steps_per_s = 4;
constexpr int64_t window = 32 * steps_per_s;
constexpr int64_t fewest_steps = 24 * steps_per_s;

/// The spectrum has a bin for each whole number of breaths a minute.
constexpr size_t steps_per_min = 60 * steps_per_s;
constexpr size_t lowest_bin = 4;
constexpr size_t bins = 52;

/// Posture and the blood pressure's own waves move the series below this.
constexpr double low_edge_hz = 0.1;

/// A whole breath may hide in a longer time without an ordinary beat.
constexpr double longest_spacing_s = 5;

/// A beat is described when the next has come.
constexpr double stale_after_s = 6;

/// Values are cut at this many times their median size, so that one odd beat cannot fill the spectrum.
constexpr float clipped_beyond = 3;

/// Of the QRS complex's size, or the interval. A series that varies by less shows only rounding.
constexpr double least_variation = 0.003;

/// A peak is taken to reach this many bins to each side, since breathing is never quite regular.
constexpr size_t peak_reach = 2;

/// Each spectrum is smoothed over this long.
constexpr double smoothing_s = 16;

/// How far the peak's share of the power lies above that in an even spectrum, over the root of the latter, as chance
/// would have it.
constexpr double clarity_to_start = 0.68;
constexpr double clarity_to_go_on = 0.33;

/// The baseline and the interval have slow waves of their own, so under this many a minute they count for less.
constexpr double drift_bins = 16;

/// A series whose peak has twice the share of another's counts 16 times as much.
constexpr double weight_exponent = 4;

/// Breathing has stopped when the last cycles have less than this share of the usual power. That is remembered for
/// longer than the window, or the last breaths would show again once most of the window is as still as the rest.
constexpr double size_memory_s = 45;
constexpr double faded_share = 0.15;
constexpr double fading_cycles = 1.5;
constexpr double shortest_fading_s = 6;

/// The wave's weights change over this long, so that it has no steps.
constexpr double blending_s = 2;

/// Flat in the middle, and falling to zero over a quarter at each end.
float taper(int64_t step) {
    const double from_end = (static_cast<double>(std::min(step, window - 1 - step)) + 0.5) / window;
    return from_end > 0.25 ? 1 : static_cast<float>(0.5 - 0.5 * std::cos(4 * std::numbers::pi * from_end));
}

const std::vector<float>& tapered_rows() {
    static const std::vector<float> rows = [] {
        std::vector<float> made = fourier_rows(bins, steps_per_min);
        for (size_t i = 0; i < made.size(); ++i) {
            const auto step = static_cast<int64_t>(i % steps_per_min);
            made[i] *= step < window ? taper(step) : 0;
        }
        return made;
    }();
    return rows;
}

/// The share of a bin's power that is left by drawing straight lines between beats. Unless that is undone, noise
/// gathers in the low bins and looks like slow breathing.
double interpolation_loss(size_t bin, double spacing_s) {
    const double angle = std::numbers::pi * std::min(static_cast<double>(bin) / 60 * spacing_s, 0.5);
    return std::pow(std::sin(angle) / angle, 4);
}

struct Peak {
    size_t bin;
    double share;
};

/// Of a spectrum that sums to 1.
Peak peak_of(std::span<const double> spectrum) {
    const size_t bin = std::max<size_t>(std::ranges::max_element(spectrum) - spectrum.begin(), lowest_bin);
    const auto near = spectrum.subspan(bin - peak_reach).first(std::min(2 * peak_reach + 1, bins + peak_reach - bin));
    return {bin, std::accumulate(near.begin(), near.end(), 0.0)};
}

}  // namespace

/// One series over the window.
struct EcgBreathing::View {
    Series* series;
    std::array<float, window> values;  ///< clipped, with a root mean square of 1
    double rms;
    double weight;
};

EcgBreathing::Series::Series()
    : high_pass(design_iir_high_pass(low_edge_hz, 2, steps_per_s)), values(window), spectrum(bins) {}

void EcgBreathing::Series::aim_at(double value, double size) {
    if (!first) first = value;
    to = value - *first;
    scale = size;
}

EcgBreathing::EcgBreathing(size_t leads, PatientType type)
    : speed_(patient_info(type).speed), series_(measures_per_lead * leads + 1) {}

void EcgBreathing::restart(double time_s) {
    series_.assign(series_.size(), {});
    for (size_t i = measures_per_lead - 1; i < series_.size(); i += measures_per_lead) series_[i].drifts = true;
    series_.back().drifts = true;
    last_beat_s_ = start_s_ = time_s;
    steps_ = 0;
    per_min_.reset();
}

void EcgBreathing::add(const Beat& beat, std::span<const std::optional<QrsMeasures>> leads,
                       std::vector<WavePoint>& wave) {
    const bool is_ordinary = beat.label == 'N' || beat.label == 'Q';
    const bool follows_ordinary = std::exchange(last_was_ordinary_, is_ordinary);
    if (!is_ordinary) return;
    const double beat_s = beat.time_s * speed_;
    if (!last_beat_s_ || beat_s - *last_beat_s_ > longest_spacing_s) restart(beat_s);

    for (Series& series : series_) series.from = series.to;
    auto series = series_.begin();
    for (const std::optional<QrsMeasures>& qrs : leads) {
        if (qrs) {
            series[0].aim_at(qrs->size, qrs->size);
            series[1].aim_at(qrs->steepness, qrs->steepness);
            series[2].aim_at(qrs->area, qrs->size);
            series[3].aim_at(qrs->baseline, qrs->size);
        }
        series += measures_per_lead;
    }
    if (beat.rr_s && follows_ordinary) series_.back().aim_at(*beat.rr_s, *beat.rr_s);
    if (beat_s > *last_beat_s_) extend(beat_s, wave);
}

void EcgBreathing::extend(double beat_s, std::vector<WavePoint>& wave) {
    constexpr double beats_averaged = 16;
    const double spacing_s = beat_s - *last_beat_s_;
    spacing_s_ += (spacing_s - spacing_s_) / beats_averaged;
    while (true) {
        const double time_s = start_s_ + static_cast<double>(steps_) / steps_per_s;
        if (time_s > beat_s) break;
        double sum = 0;
        for (Series& series : series_) {
            const double value =
                series.high_pass.step(std::lerp(series.from, series.to, (time_s - *last_beat_s_) / spacing_s));
            series.values.extend(1)[0] = static_cast<float>(value);
            series.values.forget_before(steps_ - window);
            series.weight += (series.wanted_weight - series.weight) / (blending_s * steps_per_s);
            sum += series.weight * value;
        }
        wave.push_back(
            {time_s / speed_, per_min_ ? static_cast<float>(std::tanh(sum)) : std::numeric_limits<float>::quiet_NaN()});
        if (++steps_ >= fewest_steps && steps_ % steps_per_s == 0) judge();
    }
    last_beat_s_ = beat_s;
}

std::optional<EcgBreathing::View> EcgBreathing::view_of(Series& series, std::span<const double> gains) const {
    View view{.series = &series};
    const std::span<const float> values = series.values.between(steps_ - window, steps_);
    std::ranges::transform(values, view.values.begin(), [](float value) { return std::abs(value); });
    const float usual = quantile_in_place(std::span(view.values).last(std::min(steps_, window)), 0.5);
    if (!(usual > least_variation * series.scale) || series.scale == 0) return std::nullopt;
    std::ranges::transform(values, view.values.begin(),
                           [&](float value) { return std::clamp(value / usual, -clipped_beyond, clipped_beyond); });
    const float rms = std::sqrt(kernels::dot(view.values.data(), view.values.data(), window) / window);
    for (float& value : view.values) value /= rms;
    view.rms = rms * usual;
    series.usual_rms = std::max(view.rms, series.usual_rms * (1 - 1 / size_memory_s));

    std::array<double, bins> powers{};
    double total = 0;
    for (size_t bin = lowest_bin; bin < gains.size(); ++bin) {
        const float* cosine = &tapered_rows()[2 * bin * steps_per_min];
        const double real = kernels::dot(cosine, view.values.data(), window);
        const double imaginary = kernels::dot(cosine + steps_per_min, view.values.data(), window);
        const double trust = series.drifts ? std::min(1.0, static_cast<double>(bin) / drift_bins) : 1;
        total += powers[bin] = (real * real + imaginary * imaginary) * gains[bin] * trust * trust;
    }
    if (!(total > 0)) return std::nullopt;
    series.smoothed_s = std::min(series.smoothed_s + 1, smoothing_s);
    for (size_t bin = 0; bin < bins; ++bin)
        series.spectrum[bin] += (powers[bin] / total - series.spectrum[bin]) / series.smoothed_s;
    view.weight = std::pow(peak_of(series.spectrum).share, weight_exponent);
    return view;
}

void EcgBreathing::judge() {
    // The beats sample the breathing, and so show nothing above half their rate.
    constexpr size_t fewest_bins = 16;
    const size_t usable_bins = std::clamp(static_cast<size_t>(30 / spacing_s_), fewest_bins, bins);
    std::vector<double> gains(usable_bins);
    for (size_t bin = lowest_bin; bin < usable_bins; ++bin) gains[bin] = 1 / interpolation_loss(bin, spacing_s_);
    std::vector<View> views;
    double weights = 0;
    for (Series& series : series_) {
        series.wanted_weight = 0;
        if (const std::optional<View> view = view_of(series, gains)) weights += views.emplace_back(*view).weight;
    }
    std::array<double, bins> spectrum{};
    for (View& view : views) {
        view.weight /= weights;
        for (size_t bin = 0; bin < bins; ++bin) spectrum[bin] += view.weight * view.series->spectrum[bin];
    }

    const Peak peak = peak_of(spectrum);
    const double even_share = (2 * peak_reach + 1) / static_cast<double>(usable_bins - lowest_bin);
    const double clarity = (peak.share - even_share) / std::sqrt(even_share);
    const bool is_clear = clarity >= (per_min_ ? clarity_to_go_on : clarity_to_start);
    per_min_.reset();
    if (views.empty()) return;
    weigh(views);
    if (!is_clear || peak.bin == lowest_bin || peak.bin + 1 >= usable_bins) return;
    const auto power = [&](size_t bin) { return static_cast<float>(spectrum[bin]); };
    const double per_min =
        static_cast<double>(peak.bin) + vertex_offset(power(peak.bin - 1), power(peak.bin), power(peak.bin + 1));
    if (!has_faded(views, per_min)) per_min_ = per_min;
}

/// Each series joins the wave as far as it moves with the clearest, and the wave keeps the sign that it had.
void EcgBreathing::weigh(std::span<const View> views) {
    const View& clearest = *std::ranges::max_element(views, {}, &View::weight);
    double size = 0;
    double agreement = 0;
    for (const View& view : views) {
        const double correlation = kernels::dot(view.values.data(), clearest.values.data(), window) / window;
        view.series->wanted_weight = view.weight * correlation / view.rms;
        size += view.weight * correlation * correlation;
        agreement += view.series->weight * view.rms * correlation;
    }
    // A sine then peaks near 0.7, which leaves room for a deep breath.
    const double gain = (agreement < 0 ? -0.6 : 0.6) / size;
    for (const View& view : views) view.series->wanted_weight *= gain;
}

bool EcgBreathing::has_faded(std::span<const View> views, double per_min) {
    const auto steps = static_cast<size_t>(std::max(fading_cycles * 60 / per_min, shortest_fading_s) * steps_per_s);
    double power = 0;
    for (const View& view : views) {
        const double recent = standard_deviation(std::span(view.values).last(steps)) * view.rms;
        power += view.weight * std::pow(recent / view.series->usual_rms, 2);
    }
    return power < faded_share;
}

std::optional<double> EcgBreathing::breaths_per_min(double now_s) const {
    if (!per_min_ || now_s * speed_ - *last_beat_s_ > stale_after_s) return std::nullopt;
    return *per_min_ * speed_;
}

}  // namespace tactus
