#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/shapes.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

/// A bit for each lane.
HWY_INLINE uint32_t bits_of(hn::Mask<decltype(floats)> mask) {
    uint8_t bits[8] = {};
    hn::StoreMaskBits(floats, mask, bits);
    return bits[0];
}

Range range_of(std::span<const float> values) {
    if (values.size() < width) {
        const auto [lowest, highest] = std::ranges::minmax(values);
        return {lowest, highest};
    }
    Vector lowest = load(&values[values.size() - width]);
    Vector highest = lowest;
    for (size_t i = 0; i + width < values.size(); i += width) {
        lowest = hn::Min(lowest, load(&values[i]));
        highest = hn::Max(highest, load(&values[i]));
    }
    return {hn::GetLane(hn::MinOfLanes(floats, lowest)), hn::GetLane(hn::MaxOfLanes(floats, highest))};
}

float squared_distance(const float* a, const float* b, size_t count) {
    Vector sums = all(0);
    size_t i = 0;
    for (; i + width <= count; i += width) {
        const Vector differences = load(a + i) - load(b + i);
        sums = hn::MulAdd(differences, differences, sums);
    }
    float rest = 0;
    for (; i < count; ++i) rest += (a[i] - b[i]) * (a[i] - b[i]);
    return sum_of(sums) + rest;
}

Alignment align(const float* signal, std::span<const float, pattern_length> pattern) {
    // Several partial sums, since one would wait on each addition.
    constexpr size_t parts = 4;
    constexpr size_t vectors = 2 * lanes / width;
    Vector sums[vectors][parts];
    for (auto& of_shifts : sums) {
        for (Vector& sum : of_shifts) sum = all(0);
    }
    // Taken a vector apart, the pattern's values share all but one of their loads of the signal.
#pragma GCC unroll 8
    for (size_t first = 0; first < width; ++first) {
        Vector window[vectors];
        for (size_t v = 1; v < vectors; ++v) window[v] = load_once(signal + first + (v - 1) * width);
#pragma GCC unroll 8
        for (size_t k = first; k < pattern_length; k += width) {
            for (size_t v = 1; v < vectors; ++v) window[v - 1] = window[v];
            window[vectors - 1] = load_once(signal + k + (vectors - 1) * width);
            for (size_t v = 0; v < vectors; ++v)
                sums[v][first % parts] = hn::MulAdd(all(pattern[k]), window[v], sums[v][first % parts]);
        }
    }
    Vector products[vectors];
    for (size_t v = 0; v < vectors; ++v) products[v] = (sums[v][0] + sums[v][1]) + (sums[v][2] + sums[v][3]);
    Vector best = products[0];
    for (const Vector& product : products) best = hn::Max(best, product);
    best = hn::MaxOfLanes(floats, best);
    uint32_t bits = 1U << (2 * lanes - 1);
    for (size_t v = 0; v < vectors; ++v) bits |= bits_of(products[v] == best) << (v * width);

    const size_t shift = std::countr_zero(bits);
    Vector squares = all(0);
    for (size_t k = 0; k < pattern.size(); k += width)
        squares = hn::MulAdd(load(signal + shift + k), load(signal + shift + k), squares);
    return {shift, hn::GetLane(best), sum_of(squares)};
}

void add_compressed(const float* in, float level, float share, std::span<float> sums) {
    for (size_t i = 0; i < sums.size(); i += width) {
        const Vector ratios = load(in + i) / all(level);
        const Vector roots = hn::MulSub(all(2), hn::Sqrt(hn::Sqrt(ratios)), all(1));
        store(hn::MulAdd(all(share), hn::IfThenElse(ratios <= all(1), ratios, roots), load(&sums[i])), &sums[i]);
    }
}

uint32_t peaks_among(const float* values, size_t reach, float lowest) {
    uint32_t bits = 0;
    for (size_t i = 0; i < 32; i += width) {
        Vector before = load(values + i - 1);
        Vector after = all(lowest);
        for (size_t step = 1; step <= reach; ++step) {
            before = hn::Max(before, load(values + i - step));
            after = hn::Max(after, load(values + i + step));
        }
        bits |= bits_of(hn::And(load(values + i) > before, load(values + i) >= after)) << i;
    }
    return bits;
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tactus::kernels {

HWY_EXPORT(range_of);
Range range_of(std::span<const float> values) {
    return HWY_DYNAMIC_DISPATCH(range_of)(values);
}

HWY_EXPORT(squared_distance);
float squared_distance(const float* a, const float* b, size_t count) {
    return HWY_DYNAMIC_DISPATCH(squared_distance)(a, b, count);
}

HWY_EXPORT(align);
Alignment align(const float* signal, std::span<const float, pattern_length> pattern) {
    return HWY_DYNAMIC_DISPATCH(align)(signal, pattern);
}

HWY_EXPORT(add_compressed);
void add_compressed(const float* in, float level, float share, std::span<float> sums) {
    HWY_DYNAMIC_DISPATCH(add_compressed)(in, level, share, sums);
}

HWY_EXPORT(peaks_among);
uint32_t peaks_among(const float* values, size_t reach, float lowest) {
    return HWY_DYNAMIC_DISPATCH(peaks_among)(values, reach, lowest);
}

}  // namespace tactus::kernels
#endif
