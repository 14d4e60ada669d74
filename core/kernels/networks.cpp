#include <algorithm>
#include <array>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/networks.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

/// Calls tile(tag, vectors, column) across a multiple of `lanes` columns, with up to `Most` vectors at a time.
template <size_t Most, typename Tile>
HWY_INLINE void for_each_tile(size_t columns, const Tile& tile) {
    size_t done = 0;
    while (const size_t left = (columns - done) / wide_width) {
        const size_t vectors = Most == 3 && left == 4 ? 2 : std::min(left, Most);
        if (vectors == 1) tile(wide_floats, Constant<1>(), done);
        if (vectors == 2) tile(wide_floats, Constant<2>(), done);
        if (vectors == 3) tile(wide_floats, Constant<3>(), done);
        if constexpr (Most == 4) {
            if (vectors == 4) tile(wide_floats, Constant<4>(), done);
        }
        done += vectors * wide_width;
    }
    if constexpr (wide_width > lanes) {
        if (done < columns) tile(floats, Constant<1>(), done);
    }
}

/// As many as the registers hold beside so many rows.
constexpr size_t vectors_beside(size_t rows) {
    return rows == 1 ? 4 : 3;
}

template <typename Tag, size_t Rows, size_t Vectors>
struct Sums {
    static constexpr size_t step = hn::MaxLanes(Tag());
    hn::Vec<Tag> of[Rows][Vectors];

    HWY_INLINE Sums(const float* start, size_t row_step) {
        for (size_t r = 0; r < Rows; ++r) {
            for (size_t v = 0; v < Vectors; ++v) of[r][v] = load(start + r * row_step + v * step, Tag());
        }
    }

    /// Adds factors[r][at] times a row of weights to each row r.
    HWY_INLINE void add(const std::array<const float*, Rows>& factors, size_t at, const float* weights) {
        for (size_t r = 0; r < Rows; ++r) {
            const auto factor = all(factors[r][at], Tag());
            for (size_t v = 0; v < Vectors; ++v)
                of[r][v] = hn::MulAdd(factor, load(weights + v * step, Tag()), of[r][v]);
        }
    }
};

template <size_t Rows>
HWY_INLINE void multiply_rows(Strided left, const float* right, float* out, size_t depth, size_t columns) {
    std::array<const float*, Rows> factors{};
    for (size_t r = 0; r < Rows; ++r) factors[r] = left.values + r * left.row_step;
    const auto tile = [&]<typename Tag, size_t Vectors>(Tag, Constant<Vectors>, size_t column) HWY_ATTR {
        Sums<Tag, Rows, Vectors> sums(out + column, columns);
        for (size_t k = 0; k < depth; ++k) sums.add(factors, k * left.column_step, right + k * columns + column);
        for (size_t r = 0; r < Rows; ++r) {
            for (size_t v = 0; v < Vectors; ++v) store(sums.of[r][v], out + r * columns + column + v * sums.step);
        }
    };
    for_each_tile<vectors_beside(Rows)>(columns, tile);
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
    const auto tile = [&]<typename Tag, size_t Vectors>(Tag tag, Constant<Vectors>, size_t column) HWY_ATTR {
        Sums<Tag, Rows, Vectors> sums(layer.weights + layer.taps * inputs * outputs + column, 0);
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
                Sums<Tag, 1, Vectors> odd(zeros.data(), 0);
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
                const size_t at = (row + r) * outputs + column + v * sums.step;
                const auto values = layer.is_rectified ? hn::Max(sums.of[r][v], all(0, tag)) : sums.of[r][v];
                store(layer.is_residual ? values + load(in + at, tag) : values, out + at);
            }
        }
    };
    for_each_tile<vectors_beside(Rows)>(outputs, tile);
}

void apply_layer(const LayerView& layer, const float* in, size_t rows, float* out) {
    size_t row = 0;
    for (; row + 4 <= rows; row += 4) apply_to_rows<4>(layer, in, rows, row, out);
    for (; row < rows; ++row) apply_to_rows<1>(layer, in, rows, row, out);
}

void compress_columns(std::span<float> rows, size_t columns, float largest) {
    for (size_t column = 0; column < columns; column += wide_width) {
        const auto is_compressed = hn::FirstN(wide_floats, columns - column);
        for (size_t at = column; at < rows.size(); at += 2 * lanes) {
            const WideVector values = load(&rows[at], wide_floats);
            const WideVector compressed = hn::Clamp(values / hn::Sqrt(all(1, wide_floats) + hn::Abs(values)),
                                                    all(-largest, wide_floats), all(largest, wide_floats));
            store(hn::IfThenElse(is_compressed, compressed, values), &rows[at]);
        }
    }
}

/// As quick_log().
HWY_INLINE Vector logs_of(Vector values) {
    constexpr hn::RebindToSigned<decltype(floats)> integers;
    const auto bits = hn::BitCast(integers, values);
    const auto exponents = hn::ShiftRight<23>(bits - hn::BitCast(integers, all(0.70710678F)));
    const Vector mantissas = hn::BitCast(floats, bits - hn::ShiftLeft<23>(exponents));
    const Vector x = (mantissas - all(1)) / (mantissas + all(1));
    const Vector series = hn::MulAdd(x * x, hn::MulAdd(x * x, all(0.412F), all(0.66655F)), all(2));
    return hn::MulAdd(hn::ConvertTo(floats, exponents), all(std::numbers::ln2_v<float>), x * series);
}

void finish_features(std::span<float> values, float* log_scales, float largest) {
    for (size_t i = 0; i < values.size(); i += width) {
        const Vector plain = load(&values[i]);
        const Vector scales = load(log_scales + i);
        const Vector logs = scales * logs_of(hn::Clamp(plain, all(1e-4F), all(1e4F)));
        store(hn::Clamp(hn::IfThenElse(scales == all(0), plain, logs), all(-largest), all(largest)), &values[i]);
        store(all(0), log_scales + i);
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

HWY_EXPORT(finish_features);
void finish_features(std::span<float> values, float* log_scales, float largest) {
    HWY_DYNAMIC_DISPATCH(finish_features)(values, log_scales, largest);
}

HWY_EXPORT(apply_layer);
void apply_layer(const LayerView& layer, const float* in, size_t rows, float* out) {
    HWY_DYNAMIC_DISPATCH(apply_layer)(layer, in, rows, out);
}

}  // namespace tactus::kernels
#endif
