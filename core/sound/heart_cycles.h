// Pairs the peaks of a sound's envelope into S1 and S2.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tactus::ppd {

/// The two sounds of one beat, as places in the envelope. One that lies outside it is cut off.
struct HeartCycle {
    int64_t first = 0;
    int64_t second = 0;
};

struct HeartCycles {
    double period_s = 0;
    std::vector<HeartCycle> cycles;
    bool has_second_sound = true;  ///< a clock's ticks have none
};

/// The beats in some seconds of a sound's envelope, which has a value a tick. None if it holds no heart.
HeartCycles find_heart_cycles(std::span<const float> envelope, double rate_hz);

}  // namespace tactus::ppd
