#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/networks.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

/// Calls tile(vectors, column) across the columns, with as many vectors as the registers hold beside `Rows` rows.
template <size_t Rows, typename Tile>
HWY_INLINE void for_each_tile(size_t columns, const Tile& tile) {
    for (size_t done = 0; done < columns;) {
        const size_t left = (columns - done) / width;
        const size_t vectors = Rows == 1 || left != 4 ? std::min<size_t>(left, Rows == 1 ? 4 : 3) : 2;
        if (vectors == 1) tile(Constant<1>(), done);
        if (vectors == 2) tile(Constant<2>(), done);
        if (vectors == 3) tile(Constant<3>(), done);
        if constexpr (Rows == 1) {
            if (vectors == 4) tile(Constant<4>(), done);
        }
        done += vectors * width;
    }
}

template <size_t Rows, size_t Vectors>
struct Sums {
    Vector of[Rows][Vectors];

    HWY_INLINE Sums(const float* start, size_t row_step) {
        for (size_t r = 0; r < Rows; ++r) {
            for (size_t v = 0; v < Vectors; ++v) of[r][v] = load(start + r * row_step + v * width);
        }
    }

    /// Adds factors[r][at] times a row of weights to each row r.
    HWY_INLINE void add(const std::array<const float*, Rows>& factors, size_t at, const float* weights) {
        for (size_t r = 0; r < Rows; ++r) {
            const Vector factor = all(factors[r][at]);
            for (size_t v = 0; v < Vectors; ++v) of[r][v] = hn::MulAdd(factor, load(weights + v * width), of[r][v]);
        }
    }
};

template <size_t Rows>
HWY_INLINE void multiply_rows(Strided left, const float* right, float* out, size_t depth, size_t columns) {
    std::array<const float*, Rows> factors{};
    for (size_t r = 0; r < Rows; ++r) factors[r] = left.values + r * left.row_step;
    for_each_tile<Rows>(columns, [&]<size_t Vectors>(Constant<Vectors>, size_t column) HWY_ATTR {
        Sums<Rows, Vectors> sums(out + column, columns);
        for (size_t k = 0; k < depth; ++k) sums.add(factors, k * left.column_step, right + k * columns + column);
        for (size_t r = 0; r < Rows; ++r) {
            for (size_t v = 0; v < Vectors; ++v) store(sums.of[r][v], out + r * columns + column + v * width);
        }
    });
}

void multiply_add(Strided left, const float* right, float* out, size_t rows, size_t depth, size_t columns) {
    size_t row = 0;
    for (; row + 4 <= rows; row += 4, left.values += 4 * left.row_step)
        multiply_rows<4>(left, right, out + row * columns, depth, columns);
    for (; row < rows; ++row, left.values += left.row_step)
        multiply_rows<1>(left, right, out + row * columns, depth, columns);
}

template <size_t Rows>
HWY_INLINE void apply_to_rows(const LayerView& layer, const float* in, size_t rows, size_t row, float* out) {
    static constexpr std::array<float, widest_layer> zeros{};
    const size_t inputs = layer.inputs;
    const size_t outputs = layer.outputs;
    for_each_tile<Rows>(outputs, [&]<size_t Vectors>(Constant<Vectors>, size_t column) HWY_ATTR {
        Sums<Rows, Vectors> sums(layer.weights + layer.taps * inputs * outputs + column, 0);
        const float* weights = layer.weights + column;
        for (size_t tap = 0; tap < layer.taps; ++tap) {
            std::array<const float*, Rows> factors{};
            for (size_t r = 0; r < Rows; ++r) {
                // A row before the first wraps round, and so is past the last too.
                const size_t source = row + r + (tap - layer.own_tap) * layer.spacing;
                factors[r] = source < rows ? in + source * inputs : zeros.data();
            }
            if constexpr (Rows == 1) {
                // One row's sums would wait on each addition.
                Sums<1, Vectors> odd(zeros.data(), 0);
                for (size_t k = 0; k < inputs; k += 2, weights += 2 * outputs) {
                    sums.add(factors, k, weights);
                    odd.add(factors, k + 1, weights + outputs);
                }
                for (size_t v = 0; v < Vectors; ++v) sums.of[0][v] += odd.of[0][v];
            } else {
                for (size_t k = 0; k < inputs; ++k, weights += outputs) sums.add(factors, k, weights);
            }
        }
#pragma GCC unroll 4
        for (size_t r = 0; r < Rows; ++r) {
#pragma GCC unroll 4
            for (size_t v = 0; v < Vectors; ++v) {
                const size_t at = (row + r) * outputs + column + v * width;
                const Vector values = layer.is_rectified ? hn::Max(sums.of[r][v], all(0)) : sums.of[r][v];
                store(layer.is_residual ? values + load(in + at) : values, out + at);
            }
        }
    });
}

void apply_layer(const LayerView& layer, const float* in, size_t rows, float* out) {
    size_t row = 0;
    for (; row + 4 <= rows; row += 4) apply_to_rows<4>(layer, in, rows, row, out);
    for (; row < rows; ++row) apply_to_rows<1>(layer, in, rows, row, out);
}

void compress_columns(std::span<float> rows, size_t columns, float largest) {
    for (size_t column = 0; column < columns; column += width) {
        const auto is_compressed = hn::FirstN(floats, columns - column);
        for (size_t at = column; at < rows.size(); at += 2 * lanes) {
            const Vector values = load(&rows[at]);
            const Vector compressed =
                hn::Clamp(values / hn::Sqrt(all(1) + hn::Abs(values)), all(-largest), all(largest));
            store(hn::IfThenElse(is_compressed, compressed, values), &rows[at]);
        }
    }
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tactus::kernels {

HWY_EXPORT(multiply_add);
void multiply_add(Strided left, const float* right, float* out, size_t rows, size_t depth, size_t columns) {
    HWY_DYNAMIC_DISPATCH(multiply_add)(left, right, out, rows, depth, columns);
}

HWY_EXPORT(compress_columns);
void compress_columns(std::span<float> rows, size_t columns, float largest) {
    HWY_DYNAMIC_DISPATCH(compress_columns)(rows, columns, largest);
}

HWY_EXPORT(apply_layer);
void apply_layer(const LayerView& layer, const float* in, size_t rows, float* out) {
    HWY_DYNAMIC_DISPATCH(apply_layer)(layer, in, rows, out);
}

}  // namespace tactus::kernels
#endif
