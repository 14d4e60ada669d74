#include "core/ppd/waves/peaks.h"

#include "core/base/statistics.h"
#include "core/kernels/kernels.h"

namespace tactus::ppd {

Mark slow_peak(const History& smooth, const Baseline& baseline, double guess_s, int64_t reach) {
    const auto count = static_cast<float>(2 * reach + 1);
    const float mean_square = static_cast<float>(reach * (reach + 1)) / 3;
    const float bend_norm = count * mean_square * (count * count - 4) / 15;
    double top = guess_s * work_rate_hz;
    for (int pass = 0; pass < 2; ++pass) {
        const int64_t centre = nearest_integer(top);
        const float* values = smooth.from(centre);

        // The baseline tilts the parabola, and does not bend it.
        float tilt = -baseline.drift * count * mean_square;
        float bend = 0;
        for (int offset = 1; offset <= reach; ++offset) {
            tilt += (values[offset] - values[-offset]) * static_cast<float>(offset);
            bend += (values[offset] + values[-offset] - 2 * values[0]) *
                    (static_cast<float>(offset * offset) - mean_square);
        }
        const float vertex = -(tilt / (count * mean_square)) / (2 * bend / bend_norm);
        const double moved = static_cast<double>(centre) + vertex;
        if (!(std::abs(moved - guess_s * work_rate_hz) <= static_cast<double>(reach))) break;
        top = moved;
    }
    const int64_t nearest = nearest_integer(top);
    return {seconds_at(top), smooth[nearest] - baseline.at(nearest)};
}

std::array<Hump, 2> tallest_humps(const float* samples, int64_t first, int64_t last) {
    constexpr int64_t side = samples_in(0.09);
    constexpr int64_t margin = samples_in(0.03);
    constexpr int64_t longest = samples_in(0.28);
    const int64_t count = std::min(last - first, longest) + 1;
    std::array<float, longest + 1> smoothed{};
    for (int64_t i = 0; i < count; ++i) {
        const float* at = samples + first + i;
        smoothed[i] = (at[-3] + at[-2] + at[-1] + at[0] + at[1] + at[2] + at[3]) * (1 / 7.0F);
    }
    std::array<Hump, 2> best;
    for (int64_t i = margin; i < std::min(count - margin, longest - side); ++i) {
        const float* top = &smoothed[i];
        if ((*top - top[-1]) * (*top - top[1]) < 0) continue;
        const bool is_trough = *top < top[-1] || *top < top[1];
        const kernels::Range before = kernels::range_of({top - std::min(i, side), top});
        const kernels::Range after = kernels::range_of({top, top + std::min(count - i, side)});
        const float height = std::sqrt(is_trough ? (before.highest - *top) * (after.highest - *top)
                                                 : (*top - before.lowest) * (*top - after.lowest));
        if (height > best[is_trough ? 1 : 0].height) best[is_trough ? 1 : 0] = {first + i, height};
    }
    return best;
}

void mark_qrs_peaks(const LeadSignal& signal, const Baseline& baseline, float polarity, Waves& waves) {
    const int64_t onset = nearest_integer(waves[Point::qrs_on]->time_s * work_rate_hz);
    const int64_t end = nearest_integer(waves[Point::qrs_off]->time_s * work_rate_hz);
    const float size = kernels::peak_to_peak(signal.smooth().between(onset, end + 1));
    const float noise = std::min(signal.roughness(onset - 30, onset - 8), signal.roughness(end + 8, end + 30));
    const bool rough = noise > 0.015F * size;
    const History& samples = rough ? signal.smooth() : signal.wide();
    // Smoothing rings by a few percent, which must not pass for a wave.
    const float least =
        rough ? std::clamp(1.5F * noise, 0.05F * size, 0.15F * size) : std::max(0.02F * size, 3 * noise);

    // The borders lie within 0.22 s of the anchor.
    constexpr size_t longest = samples_in(0.45);
    std::array<float, longest> heights;
    const auto count = static_cast<int>(end + 3 - onset);
    assert(count <= std::ssize(heights));
    const float* first = samples.from(onset);
    for (int i = 0; i < count; ++i)
        heights[i] = polarity * (first[i] - baseline.level -
                                 baseline.drift * static_cast<float>(static_cast<int>(onset - baseline.sample) + i));
    const auto height = [&](int64_t index) { return heights[index - onset]; };

    // The crests and the troughs, from the last back. They are listed without a branch, for none could be foreseen.
    struct Extremes {
        std::array<uint8_t, longest> places;
        size_t count = 0;
    };
    std::array<Extremes, 2> extremes;
    float lowest_after = heights[count - 1];
    float highest_after = lowest_after;
    for (int i = count - 2; i > 0; --i) {
        const float here = heights[i];
        const auto list = [&](Extremes& found, bool is_one) {
            found.places[found.count] = static_cast<uint8_t>(i);
            found.count += is_one ? 1 : 0;
        };

        // A wave must come back, or a shifted ST segment would count as one.
        list(extremes[0],
             here >= std::max(std::max(least, lowest_after + least / 2), std::max(heights[i - 1], heights[i + 1])));
        list(extremes[1],
             here <= std::min(std::min(-least, highest_after - least / 2), std::min(heights[i - 1], heights[i + 1])));
        lowest_after = std::min(lowest_after, here);
        highest_after = std::max(highest_after, here);
    }
    const auto extreme = [&](int64_t from, int64_t to, float sign) {
        const Extremes& found = extremes[sign > 0 ? 0 : 1];
        std::optional<int64_t> best;
        for (const uint8_t place : std::span(found.places).first(found.count)) {
            const int64_t at = onset + place;
            if (at >= from && at <= to && (!best || sign * height(at) > sign * height(*best))) best = at;
        }
        return best;
    };
    const auto mark = [&](Point point, std::optional<int64_t> index) {
        if (!index) return;
        const float before = height(*index - 1);
        const float after = height(*index + 1);
        const float offset = vertex_offset(before, height(*index), after);
        waves[point] =
            Mark{seconds_at(*index) + seconds_at(offset), polarity * (height(*index) + offset * (after - before) / 4)};
    };

    const std::optional<int64_t> r = extreme(onset + 1, end - 1, 1);
    mark(Point::r, r);
    mark(Point::q, extreme(onset + 1, r.value_or(end) - 1, -1));
    mark(Point::s, extreme(r.value_or(onset) + 1, end - 1, -1));
}

}  // namespace tactus::ppd
