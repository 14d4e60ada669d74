// The median of several runs of a signal, sample by sample.
#pragma once

#include <cstddef>
#include <vector>

namespace tactus {

/// `runs` holds them one after another, each of that length. NaN is left out, and is the result where nothing else is.
/// Of an even number of values, the middle two give their mean.
std::vector<float> pointwise_median(std::vector<float> runs, size_t length);

}  // namespace tactus
