// Finds the sample rate and the gaps from the times of a table's rows, however roughly those were stamped.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace tactus::text {

/// Rows were left out before this one.
struct RowGap {
    size_t row;
    double length_s;  ///< 0 where the clock went back, so that it cannot be known
};

struct RowTiming {
    double rate_hz = 0;  ///< 0 if the times give none
    std::vector<RowGap> gaps;

    /// The rows were stamped as they arrived, or by a clock that is coarser than they are. They are then taken to be
    /// evenly spaced, and only a lasting shift is a gap.
    bool is_rough = false;
};

/// `restarts` are rows whose time follows from nothing.
RowTiming time_rows(std::vector<double> times_s, std::span<const size_t> restarts = {});

}  // namespace tactus::text
