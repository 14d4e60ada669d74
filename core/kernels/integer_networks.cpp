#include <array>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/integer_networks.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

/// A vector covers `width` outputs. AVX-512 has two lanes for each, so that layers of 8 or 24 leave none idle.
constexpr size_t lanes_an_output = wide_width / width;
constexpr size_t inputs_a_step = 2 * lanes_an_output;

size_t inputs_side_by_side() {
    return inputs_a_step;
}

constexpr hn::CappedTag<int32_t, 2 * lanes> sums_tag;
using Sum = hn::Vec<decltype(sums_tag)>;

/// A vector of sums, to whose lanes each step adds the products of two inputs with their weights.
template <bool HasVnni>
struct PairSums {
    Sum first;
    Sum second;

    HWY_INLINE PairSums() {}  // an implicit one would not be compiled for this instruction set
    HWY_INLINE void clear() { first = second = hn::Zero(sums_tag); }

#if HWY_TARGET == HWY_SCALAR
    using Pairs = std::array<int16_t, 2>;
    static Pairs load_pairs(const int16_t* from) { return {from[0], from[1]}; }
    static Pairs for_all_outputs(const int16_t* inputs) { return load_pairs(inputs); }
    void add(Pairs inputs, Pairs weights) {
        first += hn::Set(sums_tag, inputs[0] * weights[0]);
        second += hn::Set(sums_tag, inputs[1] * weights[1]);
    }
    Sum total() const { return first + second; }
#else
    static constexpr hn::Repartition<int16_t, decltype(sums_tag)> pairs_tag{};
    using Pairs = hn::Vec<decltype(pairs_tag)>;
    static HWY_INLINE Pairs load_pairs(const int16_t* from) { return hn::LoadU(pairs_tag, from); }
    static HWY_INLINE Pairs for_all_outputs(const int16_t* inputs) {
        hwy::SignedFromSize<inputs_a_step * sizeof(int16_t)> together = 0;
        std::memcpy(&together, inputs, sizeof together);
        return hn::BitCast(pairs_tag, hn::Set(hn::Repartition<decltype(together), decltype(sums_tag)>(), together));
    }
    HWY_INLINE void add(Pairs inputs, Pairs weights) {
        if constexpr (HasVnni) {
#if HWY_TARGET == HWY_AVX3
            // Highway 1.0.3 has no operation for this instruction.
            asm("vpdpwssd %2, %1, %0" : "+v"(first.raw) : "v"(inputs.raw), "v"(weights.raw));
#endif
        } else {
            first = hn::ReorderWidenMulAccumulate(sums_tag, inputs, weights, first, second);
            settle(first);
        }
    }
    HWY_INLINE Sum total() const { return hn::RearrangeToOddPlusEven(first, second); }
#endif
};

/// Stores the activations of the outputs from `column` on, added to those in `kept`.
template <typename Sums>
HWY_INLINE void activate(Sums sums, const IntegerLayerView& layer, size_t column, const int16_t* kept, int16_t* out) {
    constexpr hn::DFromV<Sums> tag;
    constexpr hn::Rebind<int16_t, decltype(tag)> narrow_tag;
    const Sums scaled = hn::ShiftRightSame(sums + hn::LoadU(tag, layer.biases + column), layer.shift);
    const Sums least = hn::Set(tag, layer.shape.is_rectified ? 0 : INT16_MIN);
    hn::StoreU(hn::SaturatedAdd(hn::DemoteTo(narrow_tag, hn::Max(scaled, least)), hn::LoadU(narrow_tag, kept + column)),
               narrow_tag, out + column);
}

template <size_t Vectors, bool HasVnni>
HWY_INLINE void finish_row(const PairSums<HasVnni> (&sums)[Vectors], const IntegerLayerView& layer, size_t column,
                           const int16_t* kept, int16_t* out) {
#pragma GCC unroll 4
    for (size_t v = 0; v < Vectors; v += lanes_an_output, column += wide_width) {
#if HWY_MAX_BYTES == 64
        const Sum low = sums[v].total();
        const Sum high = sums[std::min(v + 1, Vectors - 1)].total();
        const Sum both = hn::ConcatEven(sums_tag, high, low) + hn::ConcatOdd(sums_tag, high, low);
        v + 1 < Vectors ? activate(both, layer, column, kept, out)
                        : activate(hn::LowerHalf(both), layer, column, kept, out);
#else
        activate(sums[v].total(), layer, column, kept, out);
#endif
    }
}

/// `Vectors` of the outputs of `Rows` rows. It is not inlined, and its loops over the sums are unrolled, or GCC would
/// keep them in memory.
template <size_t Rows, size_t Vectors, bool HasVnni>
HWY_NOINLINE void apply_to_tile(const IntegerLayerView& view, const int16_t* in, size_t rows, size_t row, size_t column,
                                int16_t* out) {
    using Sums = PairSums<HasVnni>;
    static constexpr std::array<int16_t, widest_layer> zeros{};
    const IntegerLayerView layer = view;
    const LayerView& shape = layer.shape;
    Sums sums[Rows][Vectors];
#pragma GCC unroll 6
    for (auto& of_row : sums) {
#pragma GCC unroll 4
        for (Sums& sum : of_row) sum.clear();
    }
    for (size_t tap = 0; tap < shape.taps; ++tap) {
        const auto first = static_cast<int64_t>(row + (tap - shape.own_tap) * shape.spacing);
        if (first <= -static_cast<int64_t>(Rows) || first >= static_cast<int64_t>(rows)) continue;
        const int16_t* source = in + first * static_cast<int64_t>(shape.inputs);
        const int16_t* weights = layer.weights + tap * shape.inputs * shape.outputs + inputs_a_step * column;
        for (size_t k = 0; k < shape.inputs; k += inputs_a_step, weights += inputs_a_step * shape.outputs) {
            typename Sums::Pairs loaded[Vectors];
            for (size_t v = 0; v < Vectors; ++v) loaded[v] = Sums::load_pairs(weights + 2 * v * wide_width);
#pragma GCC unroll 6
            for (size_t r = 0; r < Rows; ++r) {
                const auto inputs = Sums::for_all_outputs(source + r * shape.inputs + k);
#pragma GCC unroll 4
                for (size_t v = 0; v < Vectors; ++v) sums[r][v].add(inputs, loaded[v]);
            }
        }
    }
#pragma GCC unroll 6
    for (size_t r = 0; r < Rows; ++r) {
        finish_row(sums[r], layer, column, shape.is_residual ? in + (row + r) * shape.inputs : zeros.data(),
                   out + (row + r) * shape.outputs);
    }
}

template <size_t Rows, bool HasVnni>
HWY_INLINE void apply_to_all(const IntegerLayerView& layer, const int16_t* in, size_t rows, int16_t* out) {
    for (size_t column = 0; column < layer.shape.outputs;) {
        const auto down_the_rows = [&]<size_t Vectors>(Constant<Vectors>) HWY_ATTR {
            for (size_t row = 0; row < rows; row += Rows)
                apply_to_tile<Rows, Vectors, HasVnni>(layer, in, rows, row, column, out);
            column += Vectors * width;
        };
        const size_t left = (layer.shape.outputs - column) / width;
        if constexpr (wide_width > width) {
            if (left % 4 == 0) {
                down_the_rows(Constant<4>());
                continue;
            }
        }
        left % 3 == 0 ? down_the_rows(Constant<3>())
        : left > 1    ? down_the_rows(Constant<2>())
                      : down_the_rows(Constant<1>());
    }
}

void apply_integer_layer(const IntegerLayerView& layer, const int16_t* in, size_t rows, int16_t* out) {
    if (rows == 1) return apply_to_all<1, false>(layer, in, rows, out);
#if HWY_TARGET == HWY_AVX3
    if (__builtin_cpu_supports("avx512vnni")) return apply_to_all<integer_rows_at_once, true>(layer, in, rows, out);
#endif

    // AVX-512 has twice the registers.
    apply_to_all<integer_rows_at_once / 2 * lanes_an_output, false>(layer, in, rows, out);
}

void to_integers(std::span<const float> in, float scale, int16_t* out) {
    constexpr hn::Rebind<int16_t, decltype(floats)> narrow_tag;
    for (size_t i = 0; i < in.size(); i += width)
        hn::StoreU(hn::DemoteTo(narrow_tag, hn::NearestInt(load(&in[i]) * all(scale))), narrow_tag, out + i);
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tactus::kernels {

HWY_EXPORT(inputs_side_by_side);
size_t inputs_side_by_side() {
    return HWY_DYNAMIC_DISPATCH(inputs_side_by_side)();
}

HWY_EXPORT(apply_integer_layer);
void apply_integer_layer(const IntegerLayerView& layer, const int16_t* in, size_t rows, int16_t* out) {
    HWY_DYNAMIC_DISPATCH(apply_integer_layer)(layer, in, rows, out);
}

HWY_EXPORT(to_integers);
void to_integers(std::span<const float> in, float scale, int16_t* out) {
    HWY_DYNAMIC_DISPATCH(to_integers)(in, scale, out);
}

}  // namespace tactus::kernels
#endif
