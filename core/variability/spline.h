// A natural cubic spline through unevenly spaced points.
#pragma once

#include <span>
#include <vector>

#include "core/variability/normal_interval.h"

namespace tactus {

class Spline {
public:
    /// The times rise, and there is at least one.
    Spline(std::vector<double> times_s, std::vector<double> values);

    /// Each interval stands at its end.
    explicit Spline(std::span<const NormalInterval> intervals);

    /// Beyond the points it keeps the value of the nearest.
    double at(double time_s) const;

    /// From the first point to the last.
    std::vector<double> sampled(double rate_hz) const;

private:
    void solve();
    double within(size_t piece, double time_s) const;

    std::vector<double> times_s_;
    std::vector<double> values_;
    std::vector<double> curvatures_;
};

}  // namespace tactus
