#include "core/monitor/tones.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tactus {
namespace {

struct Voice {
    double pitch_hz;
    double pulse_s;
    double loudness;
};

/// Harmonics make a tone easier to locate, and harder to mask.
std::vector<float> pulses(const Voice& voice, const std::vector<double>& starts_s, double rate_hz) {
    constexpr double ramp_s = 0.02;
    const auto length = static_cast<size_t>(voice.pulse_s * rate_hz);
    std::vector<float> samples(static_cast<size_t>(starts_s.back() * rate_hz) + length);
    for (size_t i = 0; i < length; ++i) {
        const double time_s = static_cast<double>(i) / rate_hz;
        double value = 0;
        for (int harmonic = 1; harmonic <= 4; ++harmonic)
            value += std::sin(2 * std::numbers::pi * harmonic * voice.pitch_hz * time_s) / harmonic;
        value *= 0.6 * voice.loudness * std::min({1.0, time_s / ramp_s, (voice.pulse_s - time_s) / ramp_s});
        for (const double start_s : starts_s)
            samples[static_cast<size_t>(start_s * rate_hz) + i] = static_cast<float>(value);
    }
    return samples;
}

}  // namespace

Burst alarm_burst(Priority priority, double rate_hz) {
    if (priority == Priority::high)
        return {pulses({880, 0.13, 1}, {0, 0.2, 0.4, 0.8, 1, 1.7, 1.9, 2.1, 2.5, 2.7}, rate_hz), 6};
    if (priority == Priority::medium) return {pulses({587, 0.18, 0.7}, {0, 0.36, 0.72}, rate_hz), 12};
    return {pulses({440, 0.2, 0.5}, {0, 0.4}, rate_hz), 20};
}

std::vector<float> beat_tone(double rate_hz) {
    return pulses({660, 0.06, 0.3}, {0}, rate_hz);
}

std::vector<float> phase_tone(double rate_hz) {
    return pulses({523, 0.7, 0.5}, {0}, rate_hz);
}

}  // namespace tactus
