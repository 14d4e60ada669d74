// Converts a device's ticks to the host's time once a recording is complete.
#pragma once

#include <span>

#include "core/sync/curve.h"
#include "core/sync/node_clock.h"

namespace tactus {

/// A stamp as a recording keeps it.
struct ArrivedStamp {
    int64_t sample = 0;
    int64_t ticks = 0;
    double arrived_s = 0;
};

/// A device's clock from all of its polls, later ones too.
class OfflineClock {
public:
    OfflineClock(ClockSetup setup, std::span<const Poll> polls);

    /// When a tick began whose stamp or answer arrived at this time, with the link's lag taken off.
    std::optional<double> host_s(int64_t ticks, double arrived_s) const;

    /// From a sample's number to its time. Empty if the stamps cannot be believed, or are far from the rate.
    std::optional<Curve> sample_times(std::span<const ArrivedStamp> stamps, double rate_hz) const;

private:
    /// From one restart to the next.
    struct Run {
        double first_received_s;
        Curve host_times;  ///< by the node's time
    };

    void close_run(std::vector<Bounds> polls, double first_received_s);
    std::optional<double> host_s_in(const Run& run, int64_t ticks, double arrived_s) const;

    ClockSetup setup_;
    std::vector<Run> runs_;
    double drift_ = 0;
};

}  // namespace tactus
