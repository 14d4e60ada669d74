#include "core/monitor/joined_readings.h"

#include "core/pulse/pulse_delay.h"

namespace tactus {
namespace {

/// Breathing within this share of the heart's rate is the heart's ripple, on a channel that has shown nothing else.
constexpr double ripple_within = 0.06;

std::vector<double> times_s(const TimedReadings& stream, std::vector<double> samples) {
    for (double& sample : samples)
        sample = stream.anchor.time_s + (sample - static_cast<double>(stream.anchor.sample)) / stream.rate_hz;
    return samples;
}

void join_pulse(Readings& shown, std::span<const TimedReadings> streams, PatientType type) {
    shown.has_pulse_channel = false;
    shown.pulse_bpm = shown.steady_pulse_bpm = shown.pulse_delay_ms = shown.spo2_percent = std::nullopt;
    for (const TimedReadings& stream : streams) {
        const Readings& one = *stream.readings;
        shown.has_pulse_channel |= one.has_pulse_channel;
        if (!shown.spo2_percent) shown.spo2_percent = one.spo2_percent;
        if (!shown.steady_pulse_bpm) shown.steady_pulse_bpm = one.steady_pulse_bpm;
        if (shown.pulse_bpm) continue;
        shown.pulse_bpm = one.pulse_bpm;

        // Within one stream, no error of the clocks comes in.
        shown.pulse_delay_ms = one.pulse_delay_ms;
        for (const TimedReadings& ecg : streams) {
            if (one.pulse_bpm && !shown.pulse_delay_ms) shown.pulse_delay_ms = pulse_delay_ms(ecg, stream, type);
        }
    }
}

void join_breathing(Readings& shown, std::span<const TimedReadings> streams) {
    shown.has_breathing_channel =
        std::ranges::any_of(streams, [](const TimedReadings& one) { return one.readings->has_breathing_channel; });
    shown.is_breathing_derived = false;
    shown.breaths_per_min = shown.since_breath_s = std::nullopt;
    const std::optional<double> heart_bpm = shown.heart_or_pulse_bpm();
    for (const TimedReadings& stream : streams) {
        const Readings& one = *stream.readings;
        if (one.has_breathing_channel != shown.has_breathing_channel) continue;
        if (one.breaths_per_min && heart_bpm && std::abs(*one.breaths_per_min / *heart_bpm - 1) < ripple_within)
            continue;
        shown.is_breathing_derived |= one.is_breathing_derived;
        if (!shown.breaths_per_min) shown.breaths_per_min = one.breaths_per_min;
        if (one.since_breath_s && (!shown.since_breath_s || *one.since_breath_s < *shown.since_breath_s))
            shown.since_breath_s = one.since_breath_s;
    }
}

}  // namespace

std::optional<double> pulse_delay_ms(const TimedReadings& ecg, const TimedReadings& pulse, PatientType type) {
    if (pulse.readings->recent_pulses.empty()) return std::nullopt;
    const std::optional<double> delay_s =
        pulse_delay_s(times_s(ecg, ecg.readings->recent_beats), times_s(pulse, pulse.readings->recent_pulses), type);
    return delay_s ? std::optional(1000 * *delay_s) : std::nullopt;
}

void join_pulse_and_breathing(Readings& shown, std::span<const TimedReadings> streams, PatientType type) {
    join_pulse(shown, streams, type);
    join_breathing(shown, streams);
}

}  // namespace tactus
