// Means, quantiles and short running windows.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace tactus {

/// The value below which `share` of the values lie. Reorders them; there must be at least one.
template <typename Values>
auto quantile_in_place(Values&& values, double share) {
    const auto nth = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), nth, values.end());
    return *nth;
}

template <typename T>
T median(std::vector<T> values) {
    return quantile_in_place(values, 0.5);
}

template <typename Values>
double mean(const Values& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

template <typename Values>
double standard_deviation(const Values& values) {
    const double centre = mean(values);
    double squares = 0;
    for (const double value : values) squares += (value - centre) * (value - centre);
    return values.size() > 1 ? std::sqrt(squares / static_cast<double>(values.size() - 1)) : 0;
}

/// 3 for noise around zero, and more the rarer and taller its peaks are.
inline double kurtosis_about_zero(std::span<const double> values) {
    double squares = 0;
    double fourth_powers = 0;
    for (const double value : values) {
        squares += value * value;
        fourth_powers += value * value * value * value;
    }
    return fourth_powers * static_cast<double>(values.size()) / (squares * squares);
}

/// Where, from -0.5 to 0.5, the parabola through three neighbouring samples turns.
inline float vertex_offset(float before, float at, float after) {
    const float curvature = before - 2 * at + after;
    return curvature == 0 ? 0 : std::clamp(0.5F * (before - after) / curvature, -0.5F, 0.5F);
}

/// The last few values of a series.
template <size_t Capacity>
class Recent {
public:
    Recent() { clear(); }

    /// Keeps a sorted copy without a branch, since quantiles are asked for more often than values come.
    void add(float value) {
        const float leaving = added_ < Capacity ? infinity : values_[added_ % Capacity];
        values_[added_++ % Capacity] = value;
        float before = -infinity;
        for (size_t i = 0; i < Capacity; ++i) {
            const float staying = sorted_[i + (sorted_[i] >= leaving ? 1 : 0)];
            sorted_[i] = std::min(staying, std::max(before, value));
            before = staying;
        }
    }

    void clear() {
        added_ = 0;
        sorted_.fill(infinity);
    }

    size_t size() const { return std::min(added_, Capacity); }
    bool empty() const { return added_ == 0; }

    /// 0 is the newest.
    float ago(size_t steps) const { return values_[(added_ - 1 - steps) % Capacity]; }

    /// In no particular order.
    std::span<const float> values() const { return std::span(values_).first(size()); }

    float quantile(double share) const {
        assert(!empty());
        return sorted_[static_cast<size_t>(2 * share * static_cast<double>(size() - 1) + 1) / 2];
    }

    float median() const { return quantile(0.5); }

private:
    static constexpr float infinity = std::numeric_limits<float>::infinity();

    std::array<float, Capacity> values_{};
    std::array<float, Capacity + 1> sorted_{};
    size_t added_ = 0;
};

}  // namespace tactus
