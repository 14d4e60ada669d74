#pragma once

#include <cstddef>
#include <span>
#include <vector>

/// The inner loops, compiled for several processors and chosen at run time. Each output is summed in a fixed
/// order, so a result never depends on where a block of samples was cut.
namespace tactus::kernels {

inline constexpr size_t lanes = 8;

constexpr size_t padded(size_t count) {
    return (count + lanes - 1) / lanes * lanes;
}

/// `count` is a multiple of `lanes`.
float dot(const float* a, const float* b, size_t count);

/// For each of the first bins of a Fourier transform of that length, a row of its cosine and then one of its sine.
std::vector<float> fourier_rows(size_t bins, size_t length);

/// out[i] = Σ taps[k] · in[i + k]
void correlate(const float* in, std::span<const float> taps, std::span<float> out);

/// A matrix stored with any spacing, so that one description serves for its transpose too.
struct Strided {
    const float* values;
    size_t row_step;
    size_t column_step;
};

/// out[rows × columns] += left[rows × depth] · right[depth × columns]; `columns` is a multiple of `lanes`.
void multiply_add(Strided left, const float* right, float* out, size_t rows, size_t depth, size_t columns);

/// Fills `out` with copies of a row of `columns` values.
void repeat_row(const float* row, size_t columns, std::span<float> out);

/// Sets negative values to zero, and then adds `added` unless that is null.
void rectify(std::span<float> values, const float* added);

}  // namespace tactus::kernels
