#include "core/variability/detrending.h"

#include <array>
#include <cmath>

#include "core/variability/spline.h"

namespace tactus {

/// The matrix has five diagonals, and is factored as L·D·Lᵀ.
std::vector<double> smooth_trend(std::span<const double> series, double lambda) {
    const size_t count = series.size();
    std::vector<std::array<double, 3>> bands(count + 2, {1, 0, 0});
    constexpr std::array<double, 3> difference{1, -2, 1};
    for (size_t row = 0; row + 2 < count; ++row) {
        for (size_t i = 0; i < 3; ++i) {
            for (size_t j = i; j < 3; ++j) bands[row + i][j - i] += lambda * lambda * difference[i] * difference[j];
        }
    }
    std::vector<double> trend(series.begin(), series.end());
    trend.resize(count + 2);
    for (size_t i = 0; i < count; ++i) {
        const auto [pivot, next, after_next] = bands[i];
        bands[i + 1][0] -= next * next / pivot;
        bands[i + 1][1] -= next * after_next / pivot;
        bands[i + 2][0] -= after_next * after_next / pivot;
        trend[i + 1] -= trend[i] * next / pivot;
        trend[i + 2] -= trend[i] * after_next / pivot;
    }
    for (size_t i = count; i-- > 0;)
        trend[i] = (trend[i] - bands[i][1] * trend[i + 1] - bands[i][2] * trend[i + 2]) / bands[i][0];
    trend.resize(count);
    return trend;
}

std::vector<NormalInterval> detrended(std::span<const NormalInterval> intervals, double lambda, double series_hz,
                                      double longest_hole_s) {
    std::vector<NormalInterval> result;
    std::vector<double> trends_ms;
    double mean_trend_ms = 0;
    for (const std::span<const NormalInterval> run : runs_of(intervals, longest_hole_s)) {
        const std::vector<double> trend = smooth_trend(Spline(run).sampled(series_hz), lambda);
        for (const NormalInterval& interval : run) {
            const double place = (interval.end_s - run[0].end_s) * series_hz;
            const size_t before = std::min(static_cast<size_t>(place), trend.size() - 1);
            trends_ms.push_back(
                std::lerp(trend[before], trend[std::min(before + 1, trend.size() - 1)], place - std::floor(place)));
            mean_trend_ms += trends_ms.back() / static_cast<double>(intervals.size());
            result.push_back(interval);
        }
    }
    for (size_t i = 0; i < result.size(); ++i) result[i].ms += static_cast<float>(mean_trend_ms - trends_ms[i]);
    return result;
}

}  // namespace tactus
