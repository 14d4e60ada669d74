// Fits offset and drift to the bounds that time polls give.
#pragma once

#include <span>

#include "core/sync/poll.h"

namespace tactus {

/// From a line to the nearest bounds.
struct Room {
    double below_s = 0;
    double above_s = 0;
};

/// One straight line for the offset over a segment of polls.
struct LineFit {
    OffsetLine line;     ///< anchored at the last poll
    double error_s = 0;  ///< at the segment's end; a lopsided link adds an error that no poll shows
    bool is_straight = true;
    std::optional<Room> room;  ///< empty where the line does not rest on the nearest bounds
};

/// The line that the polls suit best. The search starts from `drift`, which a short segment keeps if it can.
/// `tick_s` is the node's.
LineFit fit_line(std::span<const Bounds> polls, double tick_s, double drift);

}  // namespace tactus
