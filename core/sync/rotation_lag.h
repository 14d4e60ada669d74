// Measures the lag between two nodes from one turn of their gyroscopes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/signal/channel.h"

namespace tactus {

/// How fast a node was turning at some moment, about whatever axis.
struct TurnSample {
    double time_s = 0;
    double degrees_per_s = 0;
};

inline bool is_gyroscope(const Channel& channel) {
    return channel.unit == "deg/s";
}

/// A turn is looked at from this long before its fastest moment until this long after.
inline constexpr double turn_reach_s = 1.2;
inline constexpr double longest_lag_s = 0.3;

/// When the node turned fastest; empty if it never turned briskly.
std::optional<double> fastest_turn_s(std::span<const TurnSample> node);

/// How much later than the reference the other node shows the turn at `turn_s`. Empty unless both made the same one.
std::optional<double> lag_of_turn(std::span<const TurnSample> reference, std::span<const TurnSample> other,
                                  double turn_s);

}  // namespace tactus
