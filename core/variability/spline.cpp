#include "core/variability/spline.h"

#include <algorithm>

namespace tactus {

Spline::Spline(std::vector<double> times_s, std::vector<double> values)
    : times_s_(std::move(times_s)), values_(std::move(values)) {
    solve();
}

Spline::Spline(std::span<const NormalInterval> intervals) {
    for (const NormalInterval& interval : intervals) {
        times_s_.push_back(interval.end_s);
        values_.push_back(interval.ms);
    }
    solve();
}

/// The system is tridiagonal: one sweep forward, and one back.
void Spline::solve() {
    const size_t count = values_.size();
    curvatures_.assign(count, 0);
    std::vector<double> upper(count);
    for (size_t i = 1; i + 1 < count; ++i) {
        const double before = times_s_[i] - times_s_[i - 1];
        const double after = times_s_[i + 1] - times_s_[i];
        const double bend = (values_[i + 1] - values_[i]) / after - (values_[i] - values_[i - 1]) / before;
        const double pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        curvatures_[i] = (6 * bend - before * curvatures_[i - 1]) / pivot;
    }
    for (size_t i = count - 1; i-- > 1;) curvatures_[i] -= upper[i] * curvatures_[i + 1];
}

double Spline::within(size_t piece, double time_s) const {
    const double length_s = times_s_[piece + 1] - times_s_[piece];
    const double gone = (time_s - times_s_[piece]) / length_s;
    const double left = 1 - gone;
    const double bow =
        (left * left - 1) * left * curvatures_[piece] + (gone * gone - 1) * gone * curvatures_[piece + 1];
    return left * values_[piece] + gone * values_[piece + 1] + bow * length_s * length_s / 6;
}

double Spline::at(double time_s) const {
    if (time_s <= times_s_.front()) return values_.front();
    if (time_s >= times_s_.back()) return values_.back();
    return within(std::ranges::upper_bound(times_s_, time_s) - times_s_.begin() - 1, time_s);
}

std::vector<double> Spline::sampled(double rate_hz) const {
    if (values_.size() == 1) return values_;
    std::vector<double> series(static_cast<size_t>((times_s_.back() - times_s_.front()) * rate_hz) + 1);
    for (size_t i = 0, piece = 0; i < series.size(); ++i) {
        const double time_s = times_s_.front() + static_cast<double>(i) / rate_hz;
        while (piece + 2 < times_s_.size() && times_s_[piece + 1] < time_s) ++piece;
        series[i] = within(piece, time_s);
    }
    return series;
}

}  // namespace tactus
