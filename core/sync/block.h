// The unit in which samples travel from a device.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace tactus {

/// After a longer gap a live analysis trusts nothing that it learned before, and the gap's samples need not be made.
inline constexpr double longest_followed_gap_s = 10;

/// The device's own time for one sample.
struct Stamp {
    int64_t sample = 0;  ///< counted within its block
    int64_t ticks = 0;
    std::optional<double> host_s;  ///< from a node that runs the master itself
};

/// When one sample of a stream was taken, on the host's clock.
struct SampleAtTime {
    int64_t sample = 0;
    double time_s = 0;
};

/// Consecutive samples of one stream, or a gap in it.
struct Block {
    int64_t first_sample = 0;
    int64_t length = 0;
    std::vector<std::vector<double>> counts;  ///< one run a channel; none in a gap
    std::string gap_cause;
    bool ends_capture = false;  ///< a stored capture is whole with this block
    double arrived_s = 0;
    std::optional<Stamp> stamp;  ///< the last that came with it

    bool is_gap() const { return counts.empty(); }
    int64_t end_sample() const { return first_sample + length; }
};

}  // namespace tactus
