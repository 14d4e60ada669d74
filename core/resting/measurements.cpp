#include "core/resting/measurements.h"

#include <algorithm>
#include <numbers>

namespace tactus::resting {
namespace {

constexpr double st_after_qrs_s = 0.06;

/// IEC 60601-2-25 counts no smaller deflection as a wave.
constexpr double least_wave_mv = 0.02;

/// A vector shorter than this points anywhere.
constexpr double least_vector_mv = 0.02;

double tallest_of(const std::vector<float>& values) {
    return std::ranges::max(values, {}, [](float value) { return std::abs(value); });
}

/// Less the line between its ends, for it may ride on the T wave before.
std::vector<float> p_wave(const MedianBeat& median, size_t place) {
    std::vector<float> values =
        median.above_baseline(place, {*median.borders.p_on_s, *median.borders.p_off_s}, median.borders.qrs_on_s);
    const float first = values.front();
    const float last = values.back();
    for (size_t i = 0; i < values.size(); ++i)
        values[i] -= std::lerp(first, last, static_cast<float>(i) / static_cast<float>(values.size()));
    return values;
}

/// A complex with no R is all Q.
Amplitudes amplitudes_of(const MedianBeat& median, size_t place) {
    const Borders& borders = median.borders;
    const auto part = [&](double from_s, double to_s) {
        return median.above_baseline(place, {from_s, to_s}, borders.qrs_on_s);
    };
    const auto wave = [](double mv) { return std::abs(mv) < least_wave_mv ? 0 : mv; };
    const std::vector<float> qrs = part(borders.qrs_on_s, borders.qrs_off_s);
    const auto first_r = std::ranges::find_if(qrs, [](float mv) { return mv >= least_wave_mv; });
    const auto lowest = [](auto from, auto to) {
        return from == to ? 0.0F : std::min(*std::min_element(from, to), 0.0F);
    };
    const double st_s = borders.qrs_off_s + st_after_qrs_s;
    Amplitudes amplitudes{.q = wave(lowest(qrs.begin(), first_r)),
                          .r = wave(std::max(std::ranges::max(qrs), 0.0F)),
                          .s = wave(lowest(first_r, qrs.end())),
                          .st = part(st_s, st_s)[0]};
    if (borders.p_on_s && borders.p_off_s) amplitudes.p = tallest_of(p_wave(median, place));
    if (borders.t_off_s) amplitudes.t = tallest_of(part(std::min(st_s, *borders.t_off_s), *borders.t_off_s));
    return amplitudes;
}

/// The vector that best explains the six limb leads.
template <typename Height>
std::optional<double> axis_of(const Measurements& measured, const Height& height_of) {
    double x = 0;
    double y = 0;
    for (size_t place = 0; place < limb_axes.size(); ++place) {
        const std::optional<double> height =
            measured.leads[place] ? height_of(*measured.leads[place]) : std::optional<double>();
        if (!height) return std::nullopt;
        const LimbAxis axis = limb_axes[place];
        const double share = *height / (axis.x * axis.x + axis.y * axis.y) / 3;
        x += share * axis.x;
        y += share * axis.y;
    }
    return std::hypot(x, y) < least_vector_mv ? std::nullopt : std::optional(std::atan2(y, x) * 180 / std::numbers::pi);
}

}  // namespace

Measurements measure(const MedianBeat& median, std::optional<double> mean_rr_s) {
    const Borders& borders = median.borders;
    Measurements measured;
    if (mean_rr_s) measured.heart_rate_bpm = 60 / *mean_rr_s;
    if (median.beats == 0) return measured;
    if (borders.p_on_s) measured.pr_ms = 1000 * (borders.qrs_on_s - *borders.p_on_s);
    measured.qrs_ms = 1000 * (borders.qrs_off_s - borders.qrs_on_s);
    if (borders.t_off_s) measured.qt_ms = 1000 * (*borders.t_off_s - borders.qrs_on_s);
    if (measured.qt_ms && mean_rr_s) {
        measured.qtc_ms = *measured.qt_ms / std::cbrt(*mean_rr_s);
        measured.qtc_bazett_ms = *measured.qt_ms / std::sqrt(*mean_rr_s);
    }
    for (size_t place = 0; place < lead::count; ++place) {
        if (!median.traces[place].empty()) measured.leads[place] = amplitudes_of(median, place);
    }
    measured.p_axis_deg = axis_of(measured, [](const Amplitudes& one) { return one.p; });
    measured.qrs_axis_deg =
        axis_of(measured, [](const Amplitudes& one) { return std::optional(one.r + std::min(one.q, one.s)); });
    measured.t_axis_deg = axis_of(measured, [](const Amplitudes& one) { return one.t; });
    return measured;
}

}  // namespace tactus::resting
