// Moves the time stamps of an XDF stream from its sender's clock to the recorder's.
#pragma once

#include <deque>
#include <span>

namespace tactus::xdf {

/// One for each sample, in seconds. A deque grows without a second copy.
using Stamps = std::deque<double>;

struct ClockOffset {
    double time_s = 0;          ///< on the sender's clock
    double offset_s = 0;        ///< to be added to it
    size_t samples_before = 0;  ///< in the file
};

/// Fits a straight line that ignores outliers to the offsets, and another after each reset of the sender's clock.
void apply_clock_offsets(std::span<const ClockOffset> offsets, Stamps& stamps);

}  // namespace tactus::xdf
