// Synthesizes the alarm and beat tones.
#pragma once

#include <vector>

#include "core/monitor/alarm.h"

namespace tactus {

struct Burst {
    std::vector<float> samples;  ///< from -1 to 1
    double repeat_s = 0;         ///< from its start to that of the next
};

/// Ten pulses for a high alarm, three for a medium one and two for a technical one.
Burst alarm_burst(Priority priority, double rate_hz);

/// One short, soft pulse.
std::vector<float> beat_tone(double rate_hz);

/// One long note, which no alarm has.
std::vector<float> phase_tone(double rate_hz);

}  // namespace tactus
