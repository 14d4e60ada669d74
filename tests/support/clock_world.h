// Simulates a device's clock and link.
#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/sync/poll.h"

namespace tactus::test {

/// A node's clock and its link, in simulated time, with the truth known.
struct ClockWorld {
    double fast_by = 0;
    TickScale scale{0.004, 0};
    double node_start_s = 1000.0013;
    double delay_s = 0.006;
    double jitter_s = 0.006;
    double return_delay_s = 0;
    double wander = 2e-6;  ///< with the temperature, over a quarter of an hour
    Random random{1};

    double node_s(double host_s) const;
    double host_s(double time_s) const;
    int64_t ticks_at(double time_s) const;
    double trip_s();

    struct Exchange {
        Poll poll;
        double tick_began_s;
    };

    Exchange ask(double sent_s);

    /// About four a second, dithered.
    std::vector<Exchange> ask_between(double from_s, double to_s);
};

}  // namespace tactus::test
