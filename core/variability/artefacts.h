// Finds and repairs the artefacts in a series of intervals, after Lipponen and Tarvainen (2019).
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/variability/normal_interval.h"

namespace tactus {

enum class Artefact : uint8_t { ectopic, missed, extra, long_or_short };

struct MeasuredInterval {
    double end_s = 0;
    double ms = 0;
    bool follows_one = false;
    bool starts_ectopic = false;  ///< by the beat's shape or the reader's word, where those are known
    bool ends_ectopic = false;
};

/// Whether a beat that is classed as supraventricular came early, or goes on with an early run. The classifier also
/// takes the last beats before a sudden slowing for such, and those are the sinus node's.
bool is_early(double interval_ms, const MeasuredInterval& before);

/// One beat that was corrected.
struct Repair {
    double time_s = 0;
    float measured_ms = 0;  ///< the interval that ended there
    Artefact artefact = Artefact::ectopic;
};

struct RepairedIntervals {
    std::vector<NormalInterval> intervals;
    std::vector<Repair> repairs;
};

/// An extra beat is taken out and a missed one put in. The other artefacts' intervals are interpolated, or left out
/// where many follow each other.
RepairedIntervals repair_artefacts(std::span<const MeasuredInterval> measured);

}  // namespace tactus
