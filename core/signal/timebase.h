// PPD's working rate, and conversions between seconds, samples and ticks.
#pragma once

#include <cstdint>

/// PPD works at one rate whatever the source's, and takes its decisions once a tick.
namespace tactus::ppd {

inline constexpr double work_rate_hz = 250;
inline constexpr int64_t samples_per_tick = 4;
inline constexpr double tick_s = samples_per_tick / work_rate_hz;

constexpr int64_t samples_in(double duration_s) {
    return static_cast<int64_t>(duration_s * work_rate_hz + 1e-6);
}

constexpr int64_t ticks_in(double duration_s) {
    return static_cast<int64_t>(duration_s / tick_s + 1e-6);
}

template <typename Number>
constexpr double seconds_at(Number sample) {
    return static_cast<double>(sample) / work_rate_hz;
}

}  // namespace tactus::ppd
