// How alike two stretches of a signal are.
#pragma once

#include <cmath>
#include <span>

#include "core/base/statistics.h"

namespace tactus {

/// Pearson's correlation of two runs of one length; 0 if either is constant.
inline double likeness(std::span<const float> first, std::span<const float> second) {
    const double first_mean = mean(first);
    const double second_mean = mean(second);
    double product = 0;
    double first_power = 0;
    double second_power = 0;
    for (size_t i = 0; i < first.size(); ++i) {
        const double a = first[i] - first_mean;
        const double b = second[i] - second_mean;
        product += a * b;
        first_power += a * a;
        second_power += b * b;
    }
    return first_power > 0 && second_power > 0 ? product / std::sqrt(first_power * second_power) : 0;
}

}  // namespace tactus
