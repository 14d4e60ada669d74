#include "core/filter/pointwise_median.h"

#include <algorithm>
#include <cmath>

namespace tactus {

std::vector<float> pointwise_median(std::vector<float> runs, size_t length) {
    const size_t count = length == 0 ? 0 : runs.size() / length;
    std::vector<int> present(length);
    for (size_t run = 0; run < count; ++run) {
        float* values = &runs[run * length];
        for (size_t i = 0; i < length; ++i) {
            present[i] += std::isnan(values[i]) ? 0 : 1;
            values[i] = std::isnan(values[i]) ? INFINITY : values[i];
        }

        // An insertion sort of all samples at once, as vector code. The runs are a few seconds' beats, and so are few.
        for (float* later = values; later != runs.data(); later -= length) {
            float* earlier = later - length;
            for (size_t i = 0; i < length; ++i) {
                const float one = earlier[i];
                const float other = later[i];
                earlier[i] = one < other ? one : other;
                later[i] = one > other ? one : other;
            }
        }
    }
    std::vector<float> medians(length, NAN);
    for (size_t i = 0; i < length; ++i) {
        if (present[i] > 0)
            medians[i] = (runs[(present[i] - 1) / 2 * length + i] + runs[present[i] / 2 * length + i]) / 2;
    }
    return medians;
}

}  // namespace tactus
