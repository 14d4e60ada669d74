// Finds the gaps of an XDF stream in its time stamps, and takes their jitter out.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/record/xdf/clock_offsets.h"
#include "core/sync/curve.h"

namespace tactus::xdf {

/// Stored samples with no gap between them.
struct Run {
    int64_t first_stored = 0;
    int64_t first = 0;  ///< its number in the channel, where missing samples count too
    int64_t size = 0;
};

struct Timing {
    double rate_hz = 0;
    std::vector<Run> runs;
    Curve times{1};  ///< from a sample's number to the recorder's clock
    bool is_even = true;
    bool ran_backward = false;  ///< its stamps did, and what followed was joined on

    int64_t samples() const { return runs.back().first + runs.back().size; }
    double first_s() const { return times.at(0); }
    double last_s() const { return times.at(static_cast<double>(samples() - 1)); }
};

/// There must be a stamp. A stream with a `nominal_hz` of 0 gets the rate that its stamps show, and is taken to be even
/// only if that is a waveform's. Empty if they show none.
std::optional<Timing> find_timing(Stamps stamps, double nominal_hz);

}  // namespace tactus::xdf
