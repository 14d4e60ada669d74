#include "core/simulation/other_signals.h"

#include <cmath>
#include <numbers>

namespace tactus {
namespace {

using std::numbers::pi;

double burst(double from_middle_s, double half_length_s, double frequency_hz) {
    if (std::abs(from_middle_s) >= half_length_s) return 0;
    return (0.5 + 0.5 * std::cos(pi * from_middle_s / half_length_s)) * std::cos(2 * pi * frequency_hz * from_middle_s);
}

}  // namespace

double heart_sound(double since_r_s, double bpm) {
    const double systole_s = 0.32 * std::sqrt(60 / bpm);
    return burst(since_r_s - 0.05, 0.05, 45) + 0.7 * burst(since_r_s - 0.05 - systole_s, 0.04, 62);
}

double clock_tick(double time_s) {
    return burst(time_s - std::floor(time_s) - 0.3, 0.02, 80);
}

double calibration_pulse_mv(double time_s) {
    return std::abs(time_s - std::floor(time_s) - 0.4) < 0.1 ? 1 : 0;
}

Motion chest_motion(double time_s) {
    constexpr double breaths_per_s = 0.25;
    constexpr double sway = 0.04;
    const double phase = 2 * pi * breaths_per_s * time_s;
    const double tilt = sway * std::sin(phase);
    return {{0, std::sin(tilt), std::cos(tilt)}, {360 * breaths_per_s * sway * std::cos(phase), 0, 0}};
}

double wrist_turn(double since_s) {
    constexpr double degrees = 60;
    const auto swing = [](double time_s, double length_s) {
        return time_s > 0 && time_s < length_s ? degrees / length_s * (1 - std::cos(2 * pi * time_s / length_s)) : 0;
    };
    return swing(since_s, 0.4) - swing(since_s - 0.5, 0.8);
}

}  // namespace tactus
