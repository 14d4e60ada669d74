#include "core/variability/variability.h"

#include <numbers>

#include "core/base/statistics.h"
#include "core/filter/fourier.h"
#include "core/kernels/kernels.h"
#include "core/reconstruction/reconstructor.h"

namespace tactus {
namespace {

constexpr double series_hz = 4;
constexpr size_t segment_length = 1024;
constexpr size_t shortest_segment = 480;
constexpr size_t spectrum_bins = 128;

/// The intervals are joined across ectopic beats, but not across a longer hole.
constexpr double longest_hole_s = 6;

/// Welch's method: segments under a Hann window, each half over the last.
class Periodogram {
public:
    void add(std::span<const NormalInterval> run) {
        if (run.back().end_s - run[0].end_s < shortest_segment / series_hz) return;
        Reconstructor reconstructor(Order::cubic, 1, series_hz);
        std::vector<double> series;
        for (const NormalInterval& interval : run)
            reconstructor.add(interval.end_s - run[0].end_s, interval.ms, series);
        reconstructor.finish(static_cast<int64_t>((run.back().end_s - run[0].end_s) * series_hz), series);
        std::erase_if(series, [](double value) { return std::isnan(value); });
        const size_t length = std::min(series.size(), segment_length);
        for (size_t first = 0; length > 1 && first + length <= series.size(); first += length / 2)
            add_segment(std::span(series).subspan(first, length));
    }

    std::vector<double> density() const {
        std::vector<double> densities = sums_;
        for (double& value : densities) value *= 2 / (series_hz * window_power_);
        return window_power_ > 0 ? densities : std::vector<double>();
    }

private:
    void add_segment(std::span<const double> values) {
        static const std::vector<float> waves = fourier_rows(spectrum_bins, segment_length);
        const double centre = mean(values);
        std::array<float, segment_length> windowed{};
        for (size_t i = 0; i < values.size(); ++i) {
            const double weight =
                std::pow(std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(values.size())), 2);
            windowed[i] = static_cast<float>(weight * (values[i] - centre));
            window_power_ += weight * weight;
        }
        for (size_t row = 0; row < 2 * spectrum_bins; ++row)
            sums_[row / 2] += std::pow(kernels::dot(windowed.data(), &waves[row * segment_length], segment_length), 2);
    }

    std::vector<double> sums_ = std::vector<double>(spectrum_bins);
    double window_power_ = 0;
};

void add_bands(Variability& result, std::span<const NormalInterval> intervals) {
    Periodogram periodogram;
    for (size_t first = 0, end = 1; end <= intervals.size(); ++end) {
        if (end < intervals.size() && intervals[end].end_s - intervals[end - 1].end_s <= longest_hole_s) continue;
        periodogram.add(intervals.subspan(first, end - first));
        first = end;
    }
    result.spectrum = periodogram.density();
    if (result.spectrum.empty()) return;
    const auto power = [&](double from_hz, double to_hz) {
        const auto at = [&](double hz) {
            return result.spectrum.begin() + static_cast<int>(std::ceil(hz / Variability::bin_hz));
        };
        return Variability::bin_hz * std::accumulate(at(from_hz), at(to_hz), 0.0);
    };
    result.lf_ms2 = power(Variability::lf_from_hz, Variability::hf_from_hz);
    result.hf_ms2 = power(Variability::hf_from_hz, Variability::hf_to_hz);
    if (result.hf_ms2 > 0) result.lf_hf = *result.lf_ms2 / *result.hf_ms2;
}

}  // namespace

Variability measure_variability(std::span<const NormalInterval> intervals) {
    Variability result;
    std::vector<double> lengths_ms, steps_ms, sums_ms;
    for (size_t i = 0; i < intervals.size(); ++i) {
        lengths_ms.push_back(intervals[i].ms);
        if (i == 0 || !intervals[i].follows_one) continue;
        steps_ms.push_back(intervals[i].ms - intervals[i - 1].ms);
        sums_ms.push_back(intervals[i].ms + intervals[i - 1].ms);
    }
    if (!lengths_ms.empty()) result.mean_nn_ms = mean(lengths_ms);
    if (lengths_ms.size() > 1) result.sdnn_ms = standard_deviation(lengths_ms);
    if (steps_ms.empty()) return result;
    const auto steps = static_cast<double>(steps_ms.size());
    result.rmssd_ms = std::sqrt(std::inner_product(steps_ms.begin(), steps_ms.end(), steps_ms.begin(), 0.0) / steps);
    result.pnn50_percent =
        100 * static_cast<double>(std::ranges::count_if(steps_ms, [](double ms) { return std::abs(ms) > 50; })) / steps;
    if (steps_ms.size() > 1) {
        result.sd1_ms = standard_deviation(steps_ms) / std::numbers::sqrt2;
        result.sd2_ms = standard_deviation(sums_ms) / std::numbers::sqrt2;
    }
    add_bands(result, intervals);
    return result;
}

}  // namespace tactus
