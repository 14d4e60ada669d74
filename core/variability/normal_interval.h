// The series that heart-rate variability is measured on.
#pragma once

#include <span>
#include <vector>

namespace tactus {

/// An interval between two normal beats, with no gap between them.
struct NormalInterval {
    double end_s = 0;
    float ms = 0;
    bool follows_one = false;   ///< it begins where the one before it ended
    bool is_estimated = false;  ///< it stands in for one that an artefact has spoilt

    double start_s() const { return end_s - ms / 1000.0; }
};

/// The intervals in runs, cut wherever more than that time lies between two of them.
inline std::vector<std::span<const NormalInterval>> runs_of(std::span<const NormalInterval> intervals,
                                                            double longest_hole_s) {
    std::vector<std::span<const NormalInterval>> runs;
    for (size_t first = 0, end = 1; end <= intervals.size(); ++end) {
        if (end < intervals.size() &&
            (intervals[end].follows_one || intervals[end].start_s() - intervals[end - 1].end_s <= longest_hole_s))
            continue;
        runs.push_back(intervals.subspan(first, end - first));
        first = end;
    }
    return runs;
}

}  // namespace tactus
