#include "core/signal/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define TACTUS_FOR_EACH_PROCESSOR [[gnu::target_clones("arch=x86-64-v3", "default")]]
#else
#define TACTUS_FOR_EACH_PROCESSOR
#endif

namespace tactus::kernels {
namespace {

using Vector [[gnu::vector_size(lanes * sizeof(float)), gnu::aligned(alignof(float)), gnu::may_alias]] = float;

[[gnu::always_inline]] inline const Vector& vector_at(const float* values) {
    return *reinterpret_cast<const Vector*>(values);
}

[[gnu::always_inline]] inline Vector& vector_at(float* values) {
    return *reinterpret_cast<Vector*>(values);
}

template <size_t Vectors>
[[gnu::always_inline]] inline void correlate_tile(const float* in, std::span<const float> taps, float* out) {
    Vector sums[Vectors] = {};
    for (size_t k = 0; k < taps.size(); ++k) {
        for (size_t v = 0; v < Vectors; ++v) sums[v] += taps[k] * vector_at(in + k + v * lanes);
    }
    for (size_t v = 0; v < Vectors; ++v) vector_at(out + v * lanes) = sums[v];
}

template <size_t Rows, size_t Vectors>
[[gnu::always_inline]] inline void multiply_tile(Strided left, const float* right, float* out, size_t depth,
                                                 size_t columns) {
    Vector sums[Rows][Vectors];
    for (size_t r = 0; r < Rows; ++r) {
        for (size_t v = 0; v < Vectors; ++v) sums[r][v] = vector_at(out + r * columns + v * lanes);
    }
    for (size_t k = 0; k < depth; ++k) {
        for (size_t r = 0; r < Rows; ++r) {
            const float factor = left.values[r * left.row_step + k * left.column_step];
            for (size_t v = 0; v < Vectors; ++v) sums[r][v] += factor * vector_at(right + k * columns + v * lanes);
        }
    }
    for (size_t r = 0; r < Rows; ++r) {
        for (size_t v = 0; v < Vectors; ++v) vector_at(out + r * columns + v * lanes) = sums[r][v];
    }
}

template <size_t Rows>
[[gnu::always_inline]] inline void multiply_rows(Strided left, const float* right, float* out, size_t depth,
                                                 size_t columns) {
    for (size_t done = 0; done < columns;) {
        const size_t vectors = (columns - done) / lanes;
        if (Rows == 1 && vectors >= 4) {
            multiply_tile<1, 4>(left, right + done, out + done, depth, columns);
            done += 4 * lanes;
        } else if (vectors == 3) {
            multiply_tile<Rows, 3>(left, right + done, out + done, depth, columns);
            done += 3 * lanes;
        } else if (vectors >= 2) {
            multiply_tile<Rows, 2>(left, right + done, out + done, depth, columns);
            done += 2 * lanes;
        } else {
            multiply_tile<Rows, 1>(left, right + done, out + done, depth, columns);
            done += lanes;
        }
    }
}

}  // namespace

TACTUS_FOR_EACH_PROCESSOR float dot(const float* a, const float* b, size_t count) {
    Vector sum = {};
    for (size_t i = 0; i < count; i += lanes) sum += vector_at(a + i) * vector_at(b + i);
    return ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
}

TACTUS_FOR_EACH_PROCESSOR void correlate(const float* in, std::span<const float> taps, std::span<float> out) {
    size_t done = 0;
    for (; done + 8 * lanes <= out.size(); done += 8 * lanes) correlate_tile<8>(in + done, taps, &out[done]);
    for (; done + 2 * lanes <= out.size(); done += 2 * lanes) correlate_tile<2>(in + done, taps, &out[done]);
    for (; done + lanes <= out.size(); done += lanes) correlate_tile<1>(in + done, taps, &out[done]);
    if (done == out.size()) return;

    // The rest goes through the same code on a padded copy: any other might round differently.
    thread_local std::vector<float> rest;
    rest.assign(in + done, in + out.size() + taps.size() - 1);
    rest.resize(taps.size() + lanes);
    std::array<float, lanes> sums{};
    correlate_tile<1>(rest.data(), taps, sums.data());
    std::copy_n(sums.begin(), out.size() - done, &out[done]);
}

TACTUS_FOR_EACH_PROCESSOR void multiply_add(Strided left, const float* right, float* out, size_t rows, size_t depth,
                                            size_t columns) {
    size_t row = 0;
    for (; row + 4 <= rows; row += 4, left.values += 4 * left.row_step) {
        multiply_rows<4>(left, right, out + row * columns, depth, columns);
    }
    for (; row < rows; ++row, left.values += left.row_step) {
        multiply_rows<1>(left, right, out + row * columns, depth, columns);
    }
}

TACTUS_FOR_EACH_PROCESSOR void repeat_row(const float* row, size_t columns, std::span<float> out) {
    for (size_t column = 0; column < columns; column += lanes) {
        const Vector values = vector_at(row + column);
        for (size_t at = column; at < out.size(); at += columns) vector_at(&out[at]) = values;
    }
}

TACTUS_FOR_EACH_PROCESSOR void rectify(std::span<float> values, const float* added) {
    for (size_t at = 0; at < values.size(); at += lanes) {
        Vector& vector = vector_at(&values[at]);
        vector = vector > 0 ? vector : 0;
        if (added) vector += vector_at(added + at);
    }
}

std::vector<float> fourier_rows(size_t bins, size_t length) {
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

}  // namespace tactus::kernels
