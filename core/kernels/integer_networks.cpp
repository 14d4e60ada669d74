#include <array>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/integer_networks.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

/// A vector of sums, to which each step adds the products of two inputs with their weights.
template <typename Tag>
struct PairSums {
    static constexpr hn::RebindToSigned<Tag> sums_tag{};
    using Sum = hn::Vec<decltype(sums_tag)>;

    Sum first;
    Sum second;

    HWY_INLINE PairSums() {}  // an implicit one would not be compiled for this instruction set
    HWY_INLINE void clear() { first = second = hn::Zero(sums_tag); }

#if HWY_TARGET == HWY_SCALAR
    using Pairs = std::array<int16_t, 2>;
    static Pairs load_pairs(const int16_t* from) { return {from[0], from[1]}; }
    static Pairs all_of(const int16_t* pair) { return load_pairs(pair); }
    void add(Pairs inputs, Pairs weights) {
        first += hn::Set(sums_tag, inputs[0] * weights[0]);
        second += hn::Set(sums_tag, inputs[1] * weights[1]);
    }
    Sum total() const { return first + second; }
#else
    static constexpr hn::Repartition<int16_t, Tag> pairs_tag{};
    using Pairs = hn::Vec<decltype(pairs_tag)>;
    static HWY_INLINE Pairs load_pairs(const int16_t* from) { return hn::LoadU(pairs_tag, from); }
    static HWY_INLINE Pairs all_of(const int16_t* pair) {
        int32_t both = 0;
        std::memcpy(&both, pair, sizeof both);
        return hn::BitCast(pairs_tag, hn::Set(sums_tag, both));
    }
    HWY_INLINE void add(Pairs inputs, Pairs weights) {
        first = hn::ReorderWidenMulAccumulate(sums_tag, inputs, weights, first, second);
        settle(first);
    }
    HWY_INLINE Sum total() const { return hn::RearrangeToOddPlusEven(first, second); }
#endif

    /// The activations of the outputs from `column` on, added to those in `kept`.
    HWY_INLINE void finish(const IntegerLayerView& layer, size_t column, const int16_t* kept, int16_t* out) const {
        constexpr hn::Rebind<int16_t, Tag> narrow_tag;
        const Sum sum = hn::ShiftRightSame(total() + hn::LoadU(sums_tag, layer.biases + column), layer.shift);
        const Sum least = hn::Set(sums_tag, layer.shape.is_rectified ? 0 : INT16_MIN);
        hn::StoreU(
            hn::SaturatedAdd(hn::DemoteTo(narrow_tag, hn::Max(sum, least)), hn::LoadU(narrow_tag, kept + column)),
            narrow_tag, out + column);
    }
};

/// `Columns` outputs of `Rows` rows: wide vectors, and then half of one where there is no room for more. It is not
/// inlined, and its loops over the sums are unrolled, or GCC would keep them in memory.
template <size_t Rows, size_t Columns>
HWY_NOINLINE void apply_to_tile(const IntegerLayerView& view, const int16_t* in, size_t rows, size_t row, size_t column,
                                int16_t* out) {
    using Whole = PairSums<std::remove_const_t<decltype(wide_floats)>>;
    using Half = PairSums<std::remove_const_t<decltype(floats)>>;
    constexpr size_t wholes = Columns / wide_width;
    constexpr bool has_half = Columns % wide_width > 0;
    static constexpr std::array<int16_t, widest_layer> zeros{};
    const IntegerLayerView layer = view;
    const LayerView& shape = layer.shape;
    Whole sums[Rows][std::max<size_t>(wholes, 1)];
    Half half_sums[Rows];
#pragma GCC unroll 6
    for (size_t r = 0; r < Rows; ++r) {
#pragma GCC unroll 3
        for (Whole& sum : sums[r]) sum.clear();
        half_sums[r].clear();
    }
    for (size_t tap = 0; tap < shape.taps; ++tap) {
        std::array<const int16_t*, Rows> sources{};
        bool is_inside = false;
        for (size_t r = 0; r < Rows; ++r) {
            // A row before the first wraps round, and so is past the last too.
            const size_t source = row + r + (tap - shape.own_tap) * shape.spacing;
            sources[r] = source < rows ? in + source * shape.inputs : zeros.data();
            is_inside |= source < rows;
        }
        if (!is_inside) continue;
        const int16_t* weights = layer.weights + tap * shape.inputs * shape.outputs + 2 * column;
        for (size_t k = 0; k < shape.inputs; k += 2, weights += 2 * shape.outputs) {
            typename Whole::Pairs loaded[std::max<size_t>(wholes, 1)];
            for (size_t v = 0; v != wholes; ++v) loaded[v] = Whole::load_pairs(weights + 2 * v * wide_width);
            [[maybe_unused]] typename Half::Pairs half_loaded;
            if constexpr (has_half) half_loaded = Half::load_pairs(weights + 2 * wholes * wide_width);
#pragma GCC unroll 6
            for (size_t r = 0; r < Rows; ++r) {
                const auto pair = Whole::all_of(sources[r] + k);
                for (size_t v = 0; v != wholes; ++v) sums[r][v].add(pair, loaded[v]);
                if constexpr (has_half) half_sums[r].add(LowerHalf(pair), half_loaded);
            }
        }
    }
#pragma GCC unroll 6
    for (size_t r = 0; r < Rows; ++r) {
        const int16_t* kept = shape.is_residual && row + r < rows ? in + (row + r) * shape.inputs : zeros.data();
        int16_t* results = out + (row + r) * shape.outputs;
#pragma GCC unroll 3
        for (size_t v = 0; v != wholes; ++v) sums[r][v].finish(layer, column + v * wide_width, kept, results);
        if constexpr (has_half) half_sums[r].finish(layer, column + wholes * wide_width, kept, results);
    }
}

template <size_t Rows>
HWY_INLINE void apply_to_all(const IntegerLayerView& layer, const int16_t* in, size_t rows, int16_t* out) {
    for (size_t column = 0; column < layer.shape.outputs;) {
        const auto down_the_rows = [&]<size_t Vectors>(Constant<Vectors>) HWY_ATTR {
            for (size_t row = 0; row < rows; row += Rows)
                apply_to_tile<Rows, Vectors * width>(layer, in, rows, row, column, out);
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
    // AVX-512 has twice the registers.
    constexpr size_t rows_at_once = wide_width > width ? integer_rows_at_once : integer_rows_at_once / 2;
    rows == 1 ? apply_to_all<1>(layer, in, rows, out) : apply_to_all<rows_at_once>(layer, in, rows, out);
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
