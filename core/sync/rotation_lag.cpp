#include "core/sync/rotation_lag.h"

#include <algorithm>

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr double brisk_degrees_per_s = 40;
constexpr double step_s = 0.001;
constexpr double least_correlation = 0.95;
constexpr double longest_gap_s = 0.2;

/// Empty where the samples do not cover the segment.
std::vector<double> on_grid(std::span<const TurnSample> samples, double middle_s, double reach_s) {
    std::vector<double> values;
    const int64_t steps = std::llround(reach_s / step_s);
    for (int64_t i = -steps; i <= steps; ++i) {
        const double time_s = middle_s + static_cast<double>(i) * step_s;
        const auto after = std::ranges::upper_bound(samples, time_s, {}, &TurnSample::time_s);
        if (after == samples.begin() || after == samples.end()) return {};
        const double apart_s = after->time_s - after[-1].time_s;
        if (apart_s > longest_gap_s) return {};
        values.push_back(std::lerp(after->degrees_per_s, after[-1].degrees_per_s, (after->time_s - time_s) / apart_s));
    }
    return values;
}

double correlation(std::span<const double> first, std::span<const double> second) {
    const double products = std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
    const auto count = static_cast<double>(first.size());
    const double spread = standard_deviation(first) * standard_deviation(second);
    return spread > 0 ? (products - count * mean(first) * mean(second)) / (count - 1) / spread : 0;
}

}  // namespace

std::optional<double> fastest_turn_s(std::span<const TurnSample> node) {
    const auto fastest = std::ranges::max_element(node, {}, &TurnSample::degrees_per_s);
    if (fastest == node.end() || fastest->degrees_per_s < brisk_degrees_per_s) return std::nullopt;
    return fastest->time_s;
}

std::optional<double> lag_of_turn(std::span<const TurnSample> reference, std::span<const TurnSample> other,
                                  double turn_s) {
    const std::vector<double> pattern = on_grid(reference, turn_s, turn_reach_s);
    const std::vector<double> searched = on_grid(other, turn_s, turn_reach_s + longest_lag_s);
    if (pattern.empty() || searched.empty()) return std::nullopt;
    std::vector<double> matches;
    for (size_t shift = 0; shift + pattern.size() <= searched.size(); ++shift) {
        matches.push_back(correlation(pattern, std::span(searched).subspan(shift, pattern.size())));
    }
    const auto best = std::ranges::max_element(matches);
    if (*best < least_correlation || best == matches.begin() || best + 1 == matches.end()) return std::nullopt;
    const double between = vertex_offset(static_cast<float>(best[-1] - *best), 0, static_cast<float>(best[1] - *best));
    return (static_cast<double>(best - matches.begin()) + between) * step_s - longest_lag_s;
}

}  // namespace tactus
