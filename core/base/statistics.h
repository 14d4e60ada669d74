// Means, quantiles and short running windows.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "core/base/four_floats.h"

namespace tactus {

/// Rounds a finite number without a branch, or the library call that std::llround costs.
constexpr int64_t nearest_integer(double value) {
    return static_cast<int64_t>(value + __builtin_copysign(0.5, value));
}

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
    return curvature == 0 ? 0 : std::min(std::max(0.5F * (before - after) / curvature, -0.5F), 0.5F);
}

/// The last few values of a series.
template <size_t Capacity>
class Recent {
public:
    Recent() { clear(); }

    /// Keeps a sorted copy without a branch, since quantiles are asked for more often than values come.
    void add(float value) {
        newest_ = newest_ + 1 == Capacity ? 0 : newest_ + 1;
        const float leaving = size_ < Capacity ? infinity : values_[newest_];
        size_ = std::min(size_ + 1, Capacity);
        values_[newest_] = value;
        FourFloats earlier = four_of(-infinity);
        for (size_t i = 0; i < places; i += 4) {
            const FourFloats own = load_four(&sorted_[i]);
            const FourFloats staying = own >= leaving ? load_four(&sorted_[i + 1]) : own;
            const FourFloats before = __builtin_shufflevector(earlier, staying, 3, 4, 5, 6);
            store_four(lesser(staying, greater(before, four_of(value))), &sorted_[i]);
            earlier = staying;
        }
    }

    void clear() {
        size_ = 0;
        newest_ = Capacity - 1;
        sorted_.fill(infinity);
    }

    size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }

    /// 0 is the newest.
    float ago(size_t steps) const { return values_[newest_ - steps + (steps > newest_ ? Capacity : 0)]; }

    /// In no particular order.
    std::span<const float> values() const { return std::span(values_).first(size()); }

    float quantile(double share) const {
        assert(!empty());
        return sorted_[static_cast<int>(2 * share * (static_cast<int>(size_) - 1) + 1) / 2];
    }

    float median() const {
        assert(!empty());
        return sorted_[size_ / 2];
    }

private:
    static constexpr float infinity = std::numeric_limits<float>::infinity();
    static constexpr size_t places = (Capacity + 3) / 4 * 4;  ///< whole vectors

    std::array<float, Capacity> values_{};
    std::array<float, places + 1> sorted_{};
    size_t size_ = 0;
    size_t newest_ = 0;
};

}  // namespace tactus
