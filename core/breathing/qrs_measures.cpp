#include "core/breathing/qrs_measures.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace tactus {
namespace {

// Times are an adult's.

/// A QRS complex has nothing that a finer step would show.
constexpr double finest_step_s = 0.004;
constexpr double change_over_s = 0.008;

/// To each side of the main deflection.
constexpr double qrs_reach_s = 0.08;

/// The baseline is taken in the PR segment, which ends that long before the main deflection.
constexpr double baseline_s = 0.04;
constexpr double baseline_before_s = 0.06;

}  // namespace

std::optional<QrsMeasures> measure_qrs(const std::function<double(double)>& lead, double beat_s, double rate_hz,
                                       double speed) {
    // Whole samples under a tapered window: otherwise the size would change with where the beat falls between two.
    const double step_s = std::max(1.0, std::floor(finest_step_s / speed * rate_hz)) / rate_hz;
    const auto steps_in = [&](double time_s) { return std::max<int64_t>(1, std::llround(time_s / speed / step_s)); };
    const double centre_s = std::round(beat_s * rate_hz) / rate_hz;
    const auto at = [&](int64_t step) { return lead(centre_s + static_cast<double>(step) * step_s); };

    double baseline = 0;
    const int64_t baseline_steps = steps_in(baseline_s);
    for (int64_t i = 0; i < baseline_steps; ++i) baseline += at(-steps_in(baseline_before_s) - i);
    baseline /= static_cast<double>(baseline_steps);

    double weights = 0;
    double sum = 0;
    double squares = 0;
    double changes = 0;
    const int64_t reach = steps_in(qrs_reach_s);
    const int64_t lag = steps_in(change_over_s);
    std::vector<double> values;
    values.reserve(2 * reach + lag + 1);
    for (int64_t i = -reach - lag; i <= reach; ++i) values.push_back(at(i) - baseline);
    for (int64_t i = -reach; i <= reach; ++i) {
        const double place = (centre_s + static_cast<double>(i) * step_s - beat_s) * speed / qrs_reach_s;
        const double weight = std::max(0.0, 1 - place * place);
        const double value = values[i + reach + lag];
        const double change = value - values[i + reach];
        weights += weight;
        sum += weight * value;
        squares += weight * value * value;
        changes += weight * change * change;
    }
    if (!std::isfinite((squares + changes) / weights)) return std::nullopt;
    const double area = sum / weights;
    return QrsMeasures{std::sqrt(std::max(0.0, squares / weights - area * area)), std::sqrt(changes / weights), area,
                       baseline};
}

}  // namespace tactus
