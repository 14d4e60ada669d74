#include "core/base/statistics.h"

#include <algorithm>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/statistics.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

inline constexpr hn::RebindToSigned<decltype(wide_floats)> counts;

/// A lane that passes a test holds -1.
HWY_INLINE auto counted(hn::Mask<decltype(wide_floats)> passes) {
    return hn::BitCast(counts, hn::VecFromMask(wide_floats, passes));
}

HWY_INLINE size_t total_of(hn::Vec<decltype(counts)> negated) {
    return -hn::GetLane(hn::SumOfLanes(counts, negated));
}

Outside count_outside(std::span<const float> values, Range range) {
    auto below = hn::Zero(counts);
    auto above = below;
    size_t i = 0;
    for (; i + wide_width <= values.size(); i += wide_width) {
        below += counted(load(&values[i], wide_floats) < all(range.lowest, wide_floats));
        above += counted(load(&values[i], wide_floats) > all(range.highest, wide_floats));
    }
    Outside outside{total_of(below), total_of(above)};
    for (; i < values.size(); ++i) {
        outside.below += values[i] < range.lowest ? 1 : 0;
        outside.above += values[i] > range.highest ? 1 : 0;
    }
    return outside;
}

HWY_INLINE size_t count_below(std::span<const float> values, float limit) {
    auto below = hn::Zero(counts);
    const auto passes = [&](size_t at)
                            HWY_ATTR { return counted(load(&values[at], wide_floats) < all(limit, wide_floats)); };
    size_t i = 0;
    for (; i + 2 * wide_width <= values.size(); i += 2 * wide_width) below += passes(i) + passes(i + wide_width);
    for (; i + wide_width <= values.size(); i += wide_width) below += passes(i);
    size_t count = total_of(below);
    for (; i < values.size(); ++i) count += values[i] < limit ? 1 : 0;
    return count;
}

/// The nearest values under `limit`, and from it on.
HWY_INLINE Range neighbours_of(std::span<const float> values, float limit) {
    Vector under = all(-INFINITY);
    Vector over = all(INFINITY);
    for (size_t i = 0; i < values.size(); i += width) {
        const Vector next = load(&values[std::min(i, values.size() - width)]);
        under = hn::Max(under, hn::IfThenElse(next < all(limit), next, all(-INFINITY)));
        over = hn::Min(over, hn::IfThenElse(next < all(limit), all(INFINITY), next));
    }
    return {hn::GetLane(hn::MaxOfLanes(floats, under)), hn::GetLane(hn::MinOfLanes(floats, over))};
}

/// Halves the range until a limit falls next to the value. Counting has no branch to mispredict, as partitioning has.
float value_of_rank(std::span<const float> values, size_t rank, Range range) {
    // No limit falls between equal values, so in the end the range is drawn in to values that occur.
    constexpr int plain_halvings = 14;
    for (int halvings = 1; range.lowest < range.highest; ++halvings) {
        const float middle = range.lowest / 2 + range.highest / 2;
        const float limit = middle > range.lowest ? middle : range.highest;
        const size_t below = count_below(values, limit);
        if (below == rank) return neighbours_of(values, limit).highest;
        if (below == rank + 1) return neighbours_of(values, limit).lowest;
        const bool trims = halvings > plain_halvings;
        const Range next = trims ? neighbours_of(values, limit) : Range{limit, limit};
        (below > rank ? range.highest : range.lowest) = below > rank ? next.lowest : next.highest;
    }
    return range.lowest;
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tactus::kernels {

HWY_EXPORT(count_outside);
Outside count_outside(std::span<const float> values, Range range) {
    return HWY_DYNAMIC_DISPATCH(count_outside)(values, range);
}

HWY_EXPORT(value_of_rank);
float quantile(std::span<const float> values, double share) {
    if (values.size() < lanes) {
        std::array<float, lanes> copy{};
        std::ranges::copy(values, copy.begin());
        return quantile_in_place(std::span(copy).first(values.size()), share);
    }
    const auto rank = static_cast<size_t>(nearest_integer(share * static_cast<double>(values.size() - 1)));
    return HWY_DYNAMIC_DISPATCH(value_of_rank)(values, rank, range_of(values));
}

}  // namespace tactus::kernels
#endif
