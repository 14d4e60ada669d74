#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/shapes.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

/// A bit for each lane.
template <typename Tag>
HWY_INLINE uint32_t bits_of(Tag tag, hn::Mask<Tag> mask) {
    uint8_t bits[8] = {};
    hn::StoreMaskBits(tag, mask, bits);
    return bits[0] | bits[1] << 8;
}

/// Of at least one vector of values.
template <typename Tag>
HWY_INLINE Range range_by(Tag tag, std::span<const float> values) {
    constexpr size_t step = hn::MaxLanes(Tag());
    const size_t last = values.size() - step;
    auto lowest = load(&values[last], tag);
    auto highest = lowest;

    // From both ends toward the middle, which halves the rounds.
    for (size_t i = 0; 2 * i < last + step; i += step) {
        const auto early = load_once(&values[i], tag);
        const auto late = load_once(&values[last - i], tag);
        lowest = hn::Min(lowest, hn::Min(early, late));
        highest = hn::Max(highest, hn::Max(early, late));
    }
    return {hn::GetLane(hn::MinOfLanes(tag, lowest)), hn::GetLane(hn::MaxOfLanes(tag, highest))};
}

Range range_of(std::span<const float> values) {
    if (wide_width > width && values.size() >= 4 * wide_width) return range_by(wide_floats, values);
    if (values.size() >= width) return range_by(floats, values);
    const auto [lowest, highest] = std::ranges::minmax(values);
    return {lowest, highest};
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
    constexpr size_t vectors = 2 * lanes / wide_width;
    WideVector sums[vectors][parts];
    for (auto& of_shifts : sums) {
        for (WideVector& sum : of_shifts) sum = all(0, wide_floats);
    }

    // Taken a vector apart, the pattern's values share all but one of their loads of the signal.
#pragma GCC unroll 8
    for (size_t first = 0; first < width; ++first) {
        WideVector window[vectors];
        for (size_t v = 1; v < vectors; ++v) window[v] = load_once(signal + first + (v - 1) * width, wide_floats);
#pragma GCC unroll 8
        for (size_t k = first; k < pattern_length; k += width) {
            for (size_t v = 1; v < vectors; ++v) window[v - 1] = window[v];
            window[vectors - 1] = load_once(signal + k + (vectors - 1) * width, wide_floats);
            for (size_t v = 0; v < vectors; ++v)
                sums[v][first % parts] = hn::MulAdd(all(pattern[k], wide_floats), window[v], sums[v][first % parts]);
        }
    }
    WideVector products[vectors];
    for (size_t v = 0; v < vectors; ++v) products[v] = (sums[v][0] + sums[v][1]) + (sums[v][2] + sums[v][3]);
    WideVector best = products[0];
    for (const WideVector& product : products) best = hn::Max(best, product);
    best = hn::MaxOfLanes(wide_floats, best);
    uint32_t bits = 1U << (2 * lanes - 1);
    for (size_t v = 0; v < vectors; ++v) bits |= bits_of(wide_floats, products[v] == best) << (v * width);
    const size_t shift = std::countr_zero(bits);

    Vector squares = all(0);
    for (size_t k = 0; k < pattern.size(); k += width)
        squares = hn::MulAdd(load(signal + shift + k), load(signal + shift + k), squares);
    return {shift, hn::GetLane(best), sum_of(squares)};
}

TemplateFit fit_template(const float* beat, const float* average, size_t count) {
    const auto length = static_cast<float>(count);
    Vector ramp = hn::Iota(floats, 0) - all((length - 1) / 2);
    Vector level = all(0), tilt = level, slope_level = level, slope_tilt = level;
    Vector squares = level, product = level, slope_squares = level;
    for (size_t i = 0; i < count; i += width, ramp += all(width)) {
        // The levels may differ by far more than the waves, which would drown them in rounding.
        const Vector difference = load(beat + i) - load(average + i) - all(beat[0] - average[0]);
        const Vector slope = all(0.5F) * (load(average + i + 1) - load(average + i - 1));
        level += difference;
        slope_level += slope;
        tilt = hn::MulAdd(difference, ramp, tilt);
        slope_tilt = hn::MulAdd(slope, ramp, slope_tilt);
        squares = hn::MulAdd(difference, difference, squares);
        product = hn::MulAdd(difference, slope, product);
        slope_squares = hn::MulAdd(slope, slope, slope_squares);
    }
    using Line = std::array<float, 2>;
    const float level_scale = 1 / std::sqrt(length);
    const float tilt_scale = std::sqrt(12 / (length * (length * length - 1)));
    const Line of_difference{level_scale * sum_of(level), tilt_scale * sum_of(tilt)};
    const Line of_slope{level_scale * sum_of(slope_level), tilt_scale * sum_of(slope_tilt)};
    const auto shared = [](const Line& one, const Line& other) { return one[0] * other[0] + one[1] * other[1]; };
    return {std::max(0.0F, sum_of(squares) - shared(of_difference, of_difference)),
            sum_of(product) - shared(of_difference, of_slope),
            std::max(0.0F, sum_of(slope_squares) - shared(of_slope, of_slope))};
}

void add_compressed(const float* in, float level, float share, std::span<float> sums) {
    for (size_t i = 0; i < sums.size(); i += width) {
        const Vector ratios = load(in + i) / all(level);
        const Vector roots = hn::MulSub(all(2), hn::Sqrt(hn::Sqrt(ratios)), all(1));
        store(hn::MulAdd(all(share), hn::IfThenElse(ratios <= all(1), ratios, roots), load(&sums[i])), &sums[i]);
    }
}

/// For vectors and for single values alike, so that the answer does not depend on where a block ends.
template <typename Tag>
HWY_INLINE intptr_t first_spike(Tag tag, const float* x, const SpikeTest& test) {
    const auto at = [&](int64_t offset) HWY_ATTR { return hn::LoadU(tag, x + offset); };
    const auto step = [&](int64_t from, int64_t to) HWY_ATTR { return hn::Abs(at(to) - at(from)); };
    const int64_t w = test.half_width;
    const auto height = hn::Set(tag, 0.5F) * hn::Abs(at(0) + at(0) - at(-w) - at(w));
    const auto before = hn::Set(tag, test.contrast) * hn::Max(step(-2 * w, -w), step(-3 * w, -2 * w));
    const auto ringing =
        hn::Max(hn::Set(tag, 0.5F) * step(-3 * w, 0), hn::Set(tag, 4) * step(-test.calm - w, -test.calm));
    return hn::FindFirstTrue(tag, height > hn::Max(hn::Set(tag, test.least), hn::Min(before, ringing)));
}

size_t find_spike(const float* samples, size_t count, const SpikeTest& test) {
    const int64_t w = test.half_width;
    const WideVector least = all(2 * test.least, wide_floats);
    const auto bend = [=](const float* x) HWY_ATTR {
        return hn::Abs(load(x, wide_floats) + load(x, wide_floats) - load(x - w, wide_floats) -
                       load(x + w, wide_floats));
    };
    size_t i = 0;
    for (; i + 2 * wide_width <= count; i += 2 * wide_width) {
        if (hn::AllFalse(wide_floats, hn::Max(bend(samples + i), bend(samples + i + wide_width)) > least)) continue;
        for (const size_t at : {i, i + wide_width}) {
            if (const intptr_t lane = first_spike(wide_floats, samples + at, test); lane >= 0) return at + lane;
        }
    }
    while (i < count && first_spike(hn::CappedTag<float, 1>(), samples + i, test) < 0) ++i;
    return i;
}

uint32_t peaks_among(const float* values, size_t reach, float lowest) {
    uint32_t bits = 0;
    for (size_t i = 0; i < 32; i += wide_width) {
        WideVector before = load(values + i - 1, wide_floats);
        WideVector after = all(lowest, wide_floats);
        for (size_t step = 1; step <= reach; ++step) {
            before = hn::Max(before, load(values + i - step, wide_floats));
            after = hn::Max(after, load(values + i + step, wide_floats));
        }
        bits |= bits_of(wide_floats,
                        hn::And(load(values + i, wide_floats) > before, load(values + i, wide_floats) >= after))
                << i;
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

HWY_EXPORT(fit_template);
TemplateFit fit_template(const float* beat, const float* average, size_t count) {
    return HWY_DYNAMIC_DISPATCH(fit_template)(beat, average, count);
}

HWY_EXPORT(add_compressed);
void add_compressed(const float* in, float level, float share, std::span<float> sums) {
    HWY_DYNAMIC_DISPATCH(add_compressed)(in, level, share, sums);
}

HWY_EXPORT(find_spike);
size_t find_spike(const float* samples, size_t count, const SpikeTest& test) {
    return HWY_DYNAMIC_DISPATCH(find_spike)(samples, count, test);
}

HWY_EXPORT(peaks_among);
uint32_t peaks_among(const float* values, size_t reach, float lowest) {
    return HWY_DYNAMIC_DISPATCH(peaks_among)(values, reach, lowest);
}

}  // namespace tactus::kernels
#endif
