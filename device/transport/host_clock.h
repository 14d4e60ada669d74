// This computer's clocks, in seconds. Each is the same in every process.
#pragma once

#include <ctime>

namespace tactus {

inline double seconds_on(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Stands still while the host sleeps. For how long some work has been waiting.
inline double steady_s() {
    return seconds_on(CLOCK_MONOTONIC);
}

/// Runs on while the host sleeps. For the age of a sample.
inline double boot_time_s() {
    return seconds_on(CLOCK_BOOTTIME);
}

/// Since 1970. It jumps when the wall clock is set.
inline double utc_now_s() {
    return seconds_on(CLOCK_REALTIME);
}

}  // namespace tactus
