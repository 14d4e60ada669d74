#include "core/ppd/waves/wave_window.h"

#include "core/base/statistics.h"
#include "core/kernels/kernels.h"
#include "core/model/features.h"

namespace tactus::ppd {
namespace {

constexpr int64_t qrs_reach = 18;

/// The first of a row are read off the signal, and the rest tell its place in the beat.
constexpr size_t signal_columns = 10;
constexpr float largest_value = 6;

/// Takes a segment of signal to the network's units, without its baseline's level and drift.
struct Levelled {
    const float* samples;
    float level;
    float drift;
    float scale;

    Levelled(const float* centred, int64_t first, int64_t last, int64_t until_next, float gain)
        : samples(centred), level(centred[-qrs_reach - 2]), scale(gain) {
        // The same point of the next beat is the surest guide to the drift.
        const int64_t again = until_next - qrs_reach - 2;
        drift = again <= last ? (centred[again] - level) / static_cast<float>(until_next)
                              : (centred[last] - centred[first]) / static_cast<float>(last - first);
    }

    float value(int64_t at) const {
        return (samples[at] - level - drift * static_cast<float>(at + qrs_reach + 2)) * scale;
    }

    /// From each of four samples to the one `steps` later.
    FourFloats rises(int64_t first, int64_t steps, float emphasis) const {
        return (load_four(samples + first + steps) - load_four(samples + first) - drift * static_cast<float>(steps)) *
               scale * emphasis;
    }
};

}  // namespace

void WaveWindow::fill(const LeadSignal& signal, const BeatOnLead& beat) {
    const int64_t ticks_before = std::clamp<int64_t>(beat.since_previous - 12, 32, beat_before - 4) / samples_per_tick;
    const int64_t ticks_after = std::clamp<int64_t>(beat.until_next, 48, beat_after - 8) / samples_per_tick;
    const int64_t first = -ticks_before * samples_per_tick;
    const int64_t last = ticks_after * samples_per_tick;
    anchor = beat.anchor;
    first_sample = anchor + first;

    const float* mean_beat = beat.cluster->centred();
    const auto [lowest, highest] = kernels::range_of({mean_beat - qrs_reach, mean_beat + qrs_reach});
    const float qrs_size = highest - lowest + 1e-30F;
    const int64_t slow_end = std::clamp<int64_t>(beat.until_next - 30, 36, 130);
    const float slow_size =
        std::clamp(kernels::peak_to_peak({mean_beat + 26, mean_beat + slow_end}), 0.08F * qrs_size, qrs_size);
    const float polarity = highest + lowest >= mean_beat[-28] + mean_beat[28] ? 1 : -1;
    const float gain = polarity * 6 / std::sqrt(qrs_size * slow_size);

    const Levelled own(signal.smooth().from(anchor), first, last, beat.until_next, gain);
    const Levelled average(mean_beat, first, last, beat.until_next, gain);
    Levelled sharp = own;
    sharp.samples = signal.wide().from(anchor);
    const float averaged = 1 - std::sqrt(beat.cluster->freshness());

    const auto since_previous = static_cast<float>(beat.since_previous);
    const auto until_next = static_cast<float>(beat.until_next);
    rows.resize((ticks_before + ticks_after + 1) * width);
    float* row = rows.data();
    for (int64_t at = first; at <= last; at += samples_per_tick, row += width) {
        const auto place = static_cast<float>(at);
        const FourFloats own_rises = own.rises(at - 2, 2, 4);
        const FourFloats sharp_rises = sharp.rises(at - 2, 2, 2);
        const FourFloats average_rises = average.rises(at - 2, 1, 8);

        // The nearness of this complex, the next and the one before, each a half at these distances.
        const FourFloats distances = FourFloats{place, until_next - place, place + since_previous, 0} *
                                     FourFloats{1.0F / 16, 1.0F / 45, 1.0F / 80, 0};
        const float phase = place / (at < 0 ? since_previous : until_next);
        store_four(FourFloats{own.value(at), own_rises[0], own_rises[2], sharp_rises[0]}, row);
        store_four(FourFloats{sharp_rises[2], average.value(at), average_rises[0], average_rises[1]}, row + 4);
        store_four(FourFloats{average_rises[2], average_rises[3], place * (1.0F / 80), 2 * phase}, row + 8);
        store_four(FourFloats{1, 1, 1, averaged} / (1 + distances * distances), row + 12);
    }
    kernels::compress_columns(rows, signal_columns, largest_value);
}

}  // namespace tactus::ppd
