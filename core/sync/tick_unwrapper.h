// Turns a device's wrapping tick counter into a steady count.
#pragma once

#include "core/sync/poll.h"

namespace tactus {

/// Unwraps a node's ticks, and tells a restart of either clock from a damaged answer.
class TickUnwrapper {
public:
    enum class Verdict {
        continues,
        doubted,  ///< far from the polls before: a restart if the next agrees with it
        restarts,
        useless,
    };

    struct Step {
        Verdict verdict = Verdict::useless;
        Bounds bounds;
    };

    explicit TickUnwrapper(TickScale scale) : scale_(scale) {}

    Step add(const Poll& poll);

    /// The node's unwrapped time for ticks that it counted at about this time of the host's.
    double node_s(int64_t ticks, double host_s) const { return unwrapped(ticks, host_s, run_); }

private:
    /// Polls of one unbroken count.
    struct Run {
        Bounds known;  ///< the tightest bounds that still hold
        double received_s = 0;
        int64_t wrapped_ticks = 0;
    };

    double unwrapped(int64_t ticks, double host_s, const std::optional<Run>& run) const;
    Bounds bounds_in(const std::optional<Run>& run, const Poll& poll) const;
    std::optional<Bounds> extend(std::optional<Run>& run, const Poll& poll) const;
    std::optional<Bounds> extend_past_wrap(const Poll& poll);

    TickScale scale_;
    std::optional<Run> run_;
    std::optional<Run> doubted_;
};

}  // namespace tactus
