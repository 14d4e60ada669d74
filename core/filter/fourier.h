// Tables for a discrete Fourier transform of a few bins.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace tactus {

/// For each of the first bins of a Fourier transform of that length, a row of its cosine and then one of its sine.
inline std::vector<float> fourier_rows(size_t bins, size_t length) {
    std::vector<float> rows(2 * bins * length);
    for (size_t bin = 0; bin < bins; ++bin) {
        for (size_t i = 0; i < length; ++i) {
            const double angle = 2 * std::numbers::pi * static_cast<double>(bin * i) / static_cast<double>(length);
            rows[2 * bin * length + i] = static_cast<float>(std::cos(angle));
            rows[(2 * bin + 1) * length + i] = static_cast<float>(std::sin(angle));
        }
    }
    return rows;
}

}  // namespace tactus
