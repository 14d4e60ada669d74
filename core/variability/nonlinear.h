// Sample entropy, detrended fluctuation analysis and deceleration capacity.
#pragma once

#include <optional>

#include "core/variability/normal_interval.h"

namespace tactus {

/// For patterns of two, within 0.2 standard deviations. Empty if no two patterns match.
std::optional<double> sample_entropy(std::span<const double> values);

struct Fluctuations {
    static constexpr size_t shortest = 4;
    static constexpr size_t middle = 16;
    static constexpr size_t longest = 64;

    /// The rms about a straight line of the summed series, in boxes of `shortest` beats, one more, and so on.
    std::vector<double> ms;

    struct Line {
        double slope;
        double intercept;
    };

    /// Through the natural logarithms, for boxes of these lengths and all between.
    std::optional<Line> line(size_t from, size_t to) const;
};

Fluctuations fluctuations_of(std::span<const double> values, size_t longest_box);

/// By phase-rectified signal averaging (Bauer et al., 2006). Empty if the heart never slows.
std::optional<double> deceleration_capacity_ms(std::span<const NormalInterval> intervals);

}  // namespace tactus
