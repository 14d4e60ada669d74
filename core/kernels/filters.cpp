#include <algorithm>
#include <array>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/kernels/filters.cpp"
#include <hwy/foreach_target.h>

#include "core/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace tactus::kernels::HWY_NAMESPACE {

float dot(const float* a, const float* b, size_t count) {
    // Several partial sums, since one would wait on each addition.
    constexpr size_t parts = 4;
    Vector sums[parts] = {all(0), all(0), all(0), all(0)};
    size_t i = 0;
    for (; i + parts * width <= count; i += parts * width) {
        for (size_t k = 0; k < parts; ++k)
            sums[k] = hn::MulAdd(load(a + i + k * width), load(b + i + k * width), sums[k]);
    }
    for (; i < count; i += width) sums[0] = hn::MulAdd(load(a + i), load(b + i), sums[0]);
    return sum_of((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

#if HWY_TARGET == HWY_AVX3
/// 32 values in registers. Picking from them is cheaper than loads, which nearly all cross a cache line.
struct Window {
    WideVector first, second;

    HWY_INLINE explicit Window(const float* from)
        : first(load(from, wide_floats)), second(load(from + wide_width, wide_floats)) {}

    template <typename Places>
    HWY_INLINE WideVector at(Places places) const {
        return {_mm512_permutex2var_ps(first.raw, places.raw, second.raw)};
    }
};

inline constexpr hn::RebindToSigned<decltype(wide_floats)> places_tag;
#endif

/// Calls tile(vectors, from, at, keep) over `count` outputs, each of which reads `length` inputs. The tile works out
/// that many vectors from `from + at`, and hands each to keep(vector, place).
template <size_t Widest, typename Tile>
HWY_INLINE void cover(const float* in, size_t length, size_t count, const Tile& tile) {
    const auto whole = [](WideVector values, float* to) HWY_ATTR { store(values, to); };
    if (count >= wide_width) {
        size_t done = 0;
        for (; done + Widest * wide_width <= count; done += Widest * wide_width)
            tile(Constant<Widest>(), in, done, whole);
        if constexpr (Widest > 4) {
            for (; done + 4 * wide_width <= count; done += 4 * wide_width) tile(Constant<4>(), in, done, whole);
        }

        // The last vector goes over some outputs again.
        for (; done < count; done += wide_width) tile(Constant<1>(), in, std::min(done, count - wide_width), whole);
    } else if (count > 0) {
        // Through the same code on a padded copy: any other might round differently.
        thread_local std::vector<float> copy;
        copy.assign(in, in + count + length - 1);
        copy.resize(length + wide_width);
        tile(Constant<1>(), copy.data(), 0, [&](WideVector values, float* to) HWY_ATTR {
            std::array<float, wide_width> all_lanes{};
            store(values, all_lanes.data());
            std::copy_n(all_lanes.begin(), count, to);
        });
    }
}

void correlate(const float* in, std::span<const float> taps, std::span<float> out) {
    const auto tile = [=]<size_t Vectors>(Constant<Vectors>, const float* from, size_t at, auto keep) HWY_ATTR {
        WideVector sums[Vectors];
        for (WideVector& sum : sums) sum = all(0, wide_floats);
        for (size_t k = 0; k < taps.size(); ++k) {
            for (size_t v = 0; v < Vectors; ++v)
                sums[v] =
                    hn::MulAdd(all(taps[k], wide_floats), load(from + at + k + v * wide_width, wide_floats), sums[v]);
        }
        for (size_t v = 0; v < Vectors; ++v) keep(sums[v], &out[at + v * wide_width]);
    };
    cover<10 * width / wide_width>(in, taps.size(), out.size(), tile);
}

void correlate_even_and_odd(const float* in, std::span<const float> even_taps, const float* odd_taps,
                            std::span<float> even_out, float* odd_out) {
    const size_t half = even_taps.size() / 2;
    const auto tile = [=]<size_t Vectors>(Constant<Vectors>, const float* from, size_t at, auto keep) HWY_ATTR {
        const float* centre = from + at + half;
        WideVector evens[Vectors];
        WideVector odds[Vectors];
        for (size_t v = 0; v < Vectors; ++v) {
            evens[v] = all(even_taps[half], wide_floats) * load(centre + v * wide_width, wide_floats);
            odds[v] = all(0, wide_floats);
        }
        const auto at_offset = [=](ptrdiff_t offset) HWY_ATTR { return load_once(centre + offset, wide_floats); };
        const auto add = [&](size_t v, size_t k, WideVector before, WideVector after) HWY_ATTR {
            evens[v] = hn::MulAdd(all(even_taps[half + k], wide_floats), after + before, evens[v]);
            odds[v] = hn::MulAdd(all(odd_taps[half + k], wide_floats), after - before, odds[v]);
        };

        // Taps that are a vector apart share all but one of their loads on each side. AVX-512 keeps that order.
        const size_t shared = half > width && half <= 2 * width ? half - width : 0;
        for (size_t k = 1; k <= shared; ++k) {
#if HWY_TARGET == HWY_AVX3
            for (const size_t tap : {k, k + width}) {
                const auto places = hn::Set(places_tag, static_cast<int32_t>(half - tap)) + hn::Iota(places_tag, 0);
                for (size_t v = 0; v < Vectors; ++v)
                    add(v, tap, Window(from + at + v * wide_width).at(places), at_offset(v * wide_width + tap));
            }
#else
            WideVector earlier = at_offset(-k - width);
            WideVector after = at_offset(k);
            for (size_t v = 0; v < Vectors; ++v) {
                const WideVector before = at_offset(v * width - k);
                add(v, k, before, after);
                after = at_offset((v + 1) * width + k);
                add(v, k + width, earlier, after);
                earlier = before;
            }
#endif
        }
        for (size_t k = shared + 1; k <= half - shared; ++k) {
            for (size_t v = 0; v < Vectors; ++v)
                add(v, k, at_offset(v * wide_width - k), at_offset(v * wide_width + k));
        }
        for (size_t v = 0; v < Vectors; ++v) {
            keep(evens[v], &even_out[at + v * wide_width]);
            keep(odds[v], odd_out + at + v * wide_width);
        }
    };
    cover<wide_width == width ? 3 : 4>(in, even_taps.size(), even_out.size(), tile);
}

/// Lane i of the result is the sum of parts[i].
template <typename Part>
HWY_INLINE Part sums_of(const Part* parts) {
    const hn::DFromV<Part> tag;
    if constexpr (width == 1) {
        return parts[0];
    } else {
        const auto fold = [&](Part a, Part b)
                              HWY_ATTR { return InterleaveLower(tag, a, b) + InterleaveUpper(tag, a, b); };
        const Part low = fold(fold(parts[0], parts[2]), fold(parts[1], parts[3]));
        if constexpr (width == 4) {
            return low;
        } else {
            const Part high = fold(fold(parts[4], parts[6]), fold(parts[5], parts[7]));
            return ConcatLowerLower(tag, high, low) + ConcatUpperUpper(tag, high, low);
        }
    }
}

/// out[i] = finish(sum of part_of(i)). The sums are taken a vector at a time, which costs little more than one.
template <typename PartOf, typename Finish>
HWY_INLINE void fill_with_sums(std::span<float> out, const PartOf& part_of, const Finish& finish) {
    Vector parts[width];
    size_t done = 0;
    for (; done + width <= out.size(); done += width) {
        for (size_t lane = 0; lane < width; ++lane) parts[lane] = part_of(done + lane);
        store(finish(sums_of(parts)), &out[done]);
    }
    if (done == out.size()) return;
    for (size_t lane = 0; lane < width; ++lane) parts[lane] = done + lane < out.size() ? part_of(done + lane) : all(0);
    std::array<float, width> last{};
    store(finish(sums_of(parts)), last.data());
    std::copy_n(last.begin(), out.size() - done, &out[done]);
}

/// `Length` is that of the filter where it is known, so that the loop unrolls, and otherwise 0.
template <size_t Length>
void resample_by(Polyphase filter, const float* in, int64_t first, std::span<float> out) {
    constexpr uint32_t phases = Polyphase::phases;
    constexpr size_t batch = 256;
    const size_t length = Length > 0 ? Length : filter.width;
    const int64_t start = filter.position(first) / phases * phases;
    for (size_t done = 0; done < out.size(); done += batch) {
        // Counted from the batch's start, the places fit 32 bits, and the compiler works them out as vectors.
        const int64_t index = first + static_cast<int64_t>(done);
        const int64_t origin = filter.position(index) / phases * phases;
        const auto count = static_cast<int32_t>(std::min(batch, out.size() - done));
        std::array<uint32_t, batch> windows;
        std::array<uint32_t, batch> taps;
        for (int32_t i = 0; i < count; ++i) {
            const auto at = static_cast<int32_t>((static_cast<double>(index) + i) * filter.step * phases -
                                                 static_cast<double>(origin));
            windows[i] = static_cast<uint32_t>(at) / phases;
            taps[i] = static_cast<uint32_t>(at) % phases * static_cast<uint32_t>(length);
        }
        const float* from = in + (origin - start) / phases;
        const auto part_of = [&](size_t i) HWY_ATTR {
            const float* window = from + windows[i];
            const float* weights = filter.taps + taps[i];
            Vector sum = load(window) * load(weights);
            for (size_t k = width; k < length; k += width) sum = hn::MulAdd(load(window + k), load(weights + k), sum);
            return sum;
        };
        fill_with_sums(out.subspan(done, count), part_of, [](Vector sums) HWY_ATTR { return sums; });
    }
}

void resample(const Polyphase& filter, const float* in, int64_t first, std::span<float> out) {
    (filter.width == 8    ? resample_by<8>
     : filter.width == 16 ? resample_by<16>
                          : resample_by<0>)(filter, in, first, out);
}

/// One group in each of several periods, which share the loads of its weights.
template <size_t Periods>
HWY_INLINE void resample_group(const PeriodicFilter& filter, const float* weights, const float* in, float* out) {
    constexpr size_t vectors = lanes / width;
    Vector sums[Periods][vectors];
    for (auto& of_period : sums) {
        for (Vector& sum : of_period) sum = all(0);
    }
    const size_t inputs = filter.inputs;
    for (size_t k = 0; k < filter.band; ++k) {
        for (size_t v = 0; v < vectors; ++v) {
            const Vector weight = load_once(weights + k * lanes + v * width);
            for (size_t p = 0; p < Periods; ++p) sums[p][v] = hn::MulAdd(all(in[p * inputs + k]), weight, sums[p][v]);
        }
    }
    for (size_t p = 0; p < Periods; ++p) {
        for (size_t v = 0; v < vectors; ++v) store(sums[p][v], out + p * filter.groups * lanes + v * width);
    }
}

void resample_by_bands(const PeriodicFilter& filter, const float* in, int64_t first, std::span<float> out) {
    const size_t count = out.size() / lanes;
    const size_t start = static_cast<size_t>(first) % filter.groups;
    constexpr size_t most_at_once = width == lanes ? 8 : 4;
    for (size_t done = 0; done < count; done += most_at_once * filter.groups) {
        for (size_t i = done; i < std::min(count, done + filter.groups); ++i) {
            const size_t period = (start + i) / filter.groups;
            const size_t group = (start + i) % filter.groups;
            const float* weights = filter.weights + group * filter.band * lanes;
            const float* from =
                in + (static_cast<ptrdiff_t>(period * filter.inputs) + filter.starts[group] - filter.starts[start]);
            if (i + (most_at_once - 1) * filter.groups < count) {
                resample_group<most_at_once>(filter, weights, from, &out[i * lanes]);
                continue;
            }
            for (size_t at = i; at < count; at += filter.groups, from += filter.inputs)
                resample_group<1>(filter, weights, from, &out[at * lanes]);
        }
    }
}

#if HWY_TARGET == HWY_AVX3
/// Each lane picks its own inputs, so nothing is multiplied by zero. A window serves `lanes` taps, and may reach
/// further than they do, which leaves the last groups undone. Returns how many outputs it did, and moves `in` on.
template <size_t Taps>
size_t resample_by_picking(const PeriodicFilter filter, const float*& in, int64_t first, std::span<float> out) {
    const size_t period = filter.groups * lanes;
    const size_t spare = (Taps + 2 * wide_width) * period / filter.inputs;
    size_t output = static_cast<size_t>(first) % filter.groups * lanes;
    const float* from = in;
    size_t done = 0;
    for (; done + wide_width + spare <= out.size(); done += wide_width) {
        const int32_t* starts = filter.output_starts + output;
        const auto offsets = hn::LoadU(places_tag, starts) - hn::Set(places_tag, starts[0]);
        const Window windows[] = {Window(from), Window(from + lanes)};
        WideVector sum = all(0, wide_floats);
#pragma GCC unroll 16
        for (size_t k = 0; k < Taps; ++k) {
            const auto places = offsets + hn::Set(places_tag, static_cast<int32_t>(k % lanes));
            const float* weights = filter.output_weights + k * (period + 2 * lanes) + output;
            sum = hn::MulAdd(windows[k / lanes].at(places), load(weights, wide_floats), sum);
        }
        store(sum, &out[done]);
        from += starts[wide_width] - starts[0];
        for (output += wide_width; output >= period;) output -= period;
    }
    in = from;
    return done;
}
#endif

void resample_groups(const PeriodicFilter& filter, const float* in, int64_t first, std::span<float> out) {
    size_t done = 0;
#if HWY_TARGET == HWY_AVX3
    if (filter.taps == 8) done = resample_by_picking<8>(filter, in, first, out);
    if (filter.taps == 12) done = resample_by_picking<12>(filter, in, first, out);
#endif
    resample_by_bands(filter, in, first + static_cast<int64_t>(done / lanes), out.subspan(done));
}

/// Where `Step` and `Length` are known, neighbouring outputs share their loads and squares. Otherwise they are 0.
template <size_t Step, size_t Length>
void weighted_rms_by(const float* HWY_RESTRICT in, size_t any_step, std::span<const float> weights,
                     std::span<float> out) {
    const size_t step = Step > 0 ? Step : any_step;
    const size_t length = Length > 0 ? Length : weights.size();
    const auto part_of = [&](size_t i) HWY_ATTR {
        Vector sum = all(0);
        for (size_t k = 0; k < length; k += width) {
            const Vector values = load(in + i * step + k);
            sum = hn::MulAdd(values * values, load(&weights[k]), sum);
        }
        return sum;
    };
    fill_with_sums(out, part_of, [](Vector sums) HWY_ATTR { return hn::Sqrt(sums); });
}

void weighted_rms(const float* in, size_t step, std::span<const float> weights, std::span<float> out) {
    (step == 4 && weights.size() == 32 ? weighted_rms_by<4, 32> : weighted_rms_by<0, 0>)(in, step, weights, out);
}

}  // namespace tactus::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tactus::kernels {

HWY_EXPORT(dot);
float dot(const float* a, const float* b, size_t count) {
    return HWY_DYNAMIC_DISPATCH(dot)(a, b, count);
}

HWY_EXPORT(correlate);
void correlate(const float* in, std::span<const float> taps, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(correlate)(in, taps, out);
}

HWY_EXPORT(correlate_even_and_odd);
void correlate_even_and_odd(const float* in, std::span<const float> even_taps, const float* odd_taps,
                            std::span<float> even_out, float* odd_out) {
    HWY_DYNAMIC_DISPATCH(correlate_even_and_odd)(in, even_taps, odd_taps, even_out, odd_out);
}

HWY_EXPORT(resample);
void resample(const Polyphase& filter, const float* in, int64_t first, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(resample)(filter, in, first, out);
}

HWY_EXPORT(resample_groups);
void resample_groups(const PeriodicFilter& filter, const float* in, int64_t first, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(resample_groups)(filter, in, first, out);
}

HWY_EXPORT(weighted_rms);
void weighted_rms(const float* in, size_t step, std::span<const float> weights, std::span<float> out) {
    HWY_DYNAMIC_DISPATCH(weighted_rms)(in, step, weights, out);
}

}  // namespace tactus::kernels
#endif
