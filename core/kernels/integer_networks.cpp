#include <array>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/integer_networks.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

inline constexpr hn::RebindToSigned<decltype(floats)> sums_tag;
inline constexpr hn::Rebind<int16_t, decltype(floats)> narrow_tag;
using Sum = hn::Vec<decltype(sums_tag)>;

/// A vector of sums, to which each step adds the products of two inputs with their weights.
struct PairSums {
    Sum first;
    Sum second;

    HWY_INLINE PairSums() : first(hn::Zero(sums_tag)), second(first) {}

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
    static constexpr hn::Repartition<int16_t, decltype(floats)> pairs_tag{};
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
};

template <size_t Rows, size_t Vectors>
HWY_INLINE void apply_to_tile(const IntegerLayerView& layer, const int16_t* in, size_t rows, size_t row, size_t column,
                              int16_t* out) {
    static constexpr std::array<int16_t, widest_layer> zeros{};
    const LayerView& shape = layer.shape;
    const size_t inputs = shape.inputs;
    const size_t outputs = shape.outputs;
    PairSums sums[Rows][Vectors];
    for (size_t tap = 0; tap < shape.taps; ++tap) {
        std::array<const int16_t*, Rows> sources{};
        bool is_inside = false;
        for (size_t r = 0; r < Rows; ++r) {
            // A row before the first wraps round, and so is past the last too.
            const size_t source = row + r + (tap - shape.own_tap) * shape.spacing;
            sources[r] = source < rows ? in + source * inputs : zeros.data();
            is_inside |= source < rows;
        }
        if (!is_inside) continue;
        const int16_t* weights = layer.weights + tap * inputs * outputs + 2 * column;
        for (size_t k = 0; k < inputs; k += 2, weights += 2 * outputs) {
            PairSums::Pairs loaded[Vectors];
            for (size_t v = 0; v < Vectors; ++v) loaded[v] = PairSums::load_pairs(weights + 2 * v * width);
            for (size_t r = 0; r < Rows; ++r) {
                const PairSums::Pairs pair = PairSums::all_of(sources[r] + k);
                for (size_t v = 0; v < Vectors; ++v) sums[r][v].add(pair, loaded[v]);
            }
        }
    }
    const Sum least = hn::Set(sums_tag, shape.is_rectified ? 0 : INT16_MIN);
    for (size_t r = 0; r < Rows; ++r) {
        const int16_t* kept = shape.is_residual && row + r < rows ? in + (row + r) * inputs : zeros.data();
        for (size_t v = 0; v < Vectors; ++v) {
            const size_t at = column + v * width;
            const Sum sum =
                hn::ShiftRightSame(sums[r][v].total() + hn::LoadU(sums_tag, layer.biases + at), layer.shift);
            const auto values =
                hn::SaturatedAdd(hn::DemoteTo(narrow_tag, hn::Max(sum, least)), hn::LoadU(narrow_tag, kept + at));
            hn::StoreU(values, narrow_tag, out + (row + r) * outputs + at);
        }
    }
}

template <size_t Rows>
HWY_INLINE void apply_to_all(const IntegerLayerView layer, const int16_t* in, size_t rows, int16_t* out) {
    for (size_t column = 0; column < layer.shape.outputs;) {
        const auto down_the_rows = [&]<size_t Vectors>(Constant<Vectors>) HWY_ATTR {
            for (size_t row = 0; row < rows; row += Rows)
                apply_to_tile<Rows, Vectors>(layer, in, rows, row, column, out);
            column += Vectors * width;
        };
        const size_t left = (layer.shape.outputs - column) / width;
        left % 3 == 0 ? down_the_rows(Constant<3>())
        : left > 1    ? down_the_rows(Constant<2>())
                      : down_the_rows(Constant<1>());
    }
}

void apply_integer_layer(const IntegerLayerView& layer, const int16_t* in, size_t rows, int16_t* out) {
    rows == 1 ? apply_to_all<1>(layer, in, rows, out) : apply_to_all<integer_rows_at_once>(layer, in, rows, out);
}

void to_integers(std::span<const float> in, float scale, int16_t* out) {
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
