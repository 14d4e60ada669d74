// One exchange of times with a device, and what it says of the clock's offset.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

namespace tactus {

/// A node's clock as the host saw it: it read `ticks` at some moment between two of the host's times.
struct Poll {
    std::optional<double> sent_s;  ///< empty for a stamp that came unasked, of which only the arrival is known
    int64_t ticks = 0;
    double received_s = 0;

    bool operator==(const Poll&) const = default;
};

struct TickScale {
    double tick_s = 1e-6;
    int64_t wrap_ticks = 0;  ///< the count starts again from 0 here; 0 if that is not known
};

/// What one poll says of the offset, which is the host's time less the node's at the start of a tick.
struct Bounds {
    double node_s = 0;  ///< unwrapped
    double lowest_s = 0;
    double highest_s = 0;

    bool is_two_way() const { return std::isfinite(lowest_s); }
    double middle_s() const { return is_two_way() ? (lowest_s + highest_s) / 2 : highest_s; }
};

/// The offset around one moment of the node's time.
struct OffsetLine {
    double node_s = 0;
    double offset_s = 0;
    double drift = 0;  ///< seconds of offset a second: negative for a node that runs fast

    double at(double time_s) const { return offset_s + drift * (time_s - node_s); }
};

/// Clocks that differ by 5% are followed; the rest is a margin.
inline constexpr double steepest_drift = 0.06;

}  // namespace tactus
