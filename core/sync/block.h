#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tactus {

/// Consecutive samples of one stream, or a gap in it.
struct Block {
    int64_t first_sample = 0;
    int64_t length = 0;
    std::vector<std::vector<double>> counts;  ///< one run a channel; none in a gap
    std::string gap_cause;
    bool ends_capture = false;  ///< a stored capture is whole with this block

    bool is_gap() const { return counts.empty(); }
    int64_t end_sample() const { return first_sample + length; }
};

}  // namespace tactus
