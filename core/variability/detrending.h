// Takes the slow trend out of a series of intervals, by smoothness priors (Tarvainen et al., 2002).
#pragma once

#include "core/variability/normal_interval.h"

namespace tactus {

/// The trend z of an even series x: the least of |x − z|² + λ²·|second differences of z|².
std::vector<double> smooth_trend(std::span<const double> series, double lambda);

/// The trend is that of the intervals resampled at `series_hz`. Their mean stays.
std::vector<NormalInterval> detrended(std::span<const NormalInterval> intervals, double lambda, double series_hz,
                                      double longest_hole_s);

}  // namespace tactus
