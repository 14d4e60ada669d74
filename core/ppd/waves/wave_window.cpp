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

float nearness(int64_t samples, float half_at) {
    const float distance = static_cast<float>(samples) / half_at;
    return 1 / (1 + distance * distance);
}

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

    float rise(int64_t from, int64_t to, float emphasis) const {
        return (samples[to] - samples[from] - drift * static_cast<float>(to - from)) * scale * emphasis;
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
    const auto [lowest, highest] = std::minmax_element(mean_beat - qrs_reach, mean_beat + qrs_reach);
    const float qrs_size = *highest - *lowest + 1e-30F;
    const int64_t slow_end = std::clamp<int64_t>(beat.until_next - 30, 36, 130);
    const float slow_size =
        std::clamp(kernels::peak_to_peak({mean_beat + 26, mean_beat + slow_end}), 0.08F * qrs_size, qrs_size);
    const float polarity = *highest + *lowest >= mean_beat[-28] + mean_beat[28] ? 1 : -1;
    const float gain = polarity * 6 / std::sqrt(qrs_size * slow_size);

    const Levelled own(signal.smooth().from(anchor), first, last, beat.until_next, gain);
    const Levelled average(mean_beat, first, last, beat.until_next, gain);
    Levelled sharp = own;
    sharp.samples = signal.wide().from(anchor);
    const float averaged = 1 - std::sqrt(beat.cluster->freshness());

    rows.resize((ticks_before + ticks_after + 1) * width);
    float* row = rows.data();
    for (int64_t at = first; at <= last; at += samples_per_tick, row += width) {
        const float phase = static_cast<float>(at) / static_cast<float>(at < 0 ? beat.since_previous : beat.until_next);
        const std::array<float, width> values{own.value(at),
                                              own.rise(at - 2, at, 4),
                                              own.rise(at, at + 2, 4),
                                              sharp.rise(at - 2, at, 2),
                                              sharp.rise(at, at + 2, 2),
                                              average.value(at),
                                              average.rise(at - 2, at - 1, 8),
                                              average.rise(at - 1, at, 8),
                                              average.rise(at, at + 1, 8),
                                              average.rise(at + 1, at + 2, 8),
                                              static_cast<float>(at) / 80,
                                              2 * phase,
                                              nearness(at, 16),
                                              nearness(beat.until_next - at, 45),
                                              nearness(at + beat.since_previous, 80),
                                              averaged};
        std::ranges::copy(values, row);
    }
    kernels::compress_columns(rows, signal_columns, largest_value);
}

}  // namespace tactus::ppd
