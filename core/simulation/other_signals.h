// Simulated heart sounds, calibration signals and motion.
#pragma once

#include <array>

/// What a sensor may be shown besides an ECG, each as a function of time.
namespace tactus {

/// The two heart sounds of a beat, up to 1 high, this long after its R wave.
double heart_sound(double since_r_s, double bpm);

/// A clock that ticks once a second, up to 1 high.
double clock_tick(double time_s);

/// 1 mV for 200 ms of every second.
double calibration_pulse_mv(double time_s);

struct Motion {
    std::array<double, 3> acceleration_g;
    std::array<double, 3> rotation_deg_per_s;
};

/// A sensor on the chest of someone who stands and breathes.
Motion chest_motion(double time_s);

/// A flick of the wrist, and a slower turn back: degrees a second, this long after it began.
double wrist_turn(double since_s);

}  // namespace tactus
