// The variability of one segment, with no figure for what the segment cannot support.
#pragma once

#include "core/analysis/study_segments.h"
#include "core/analysis/tachogram.h"
#include "core/variability/variability.h"

namespace tactus {

struct SegmentVariability {
    StudySegment segment;
    int64_t intervals = 0;
    std::optional<double> corrected_percent;  ///< of the beats
    Variability measures;
    std::optional<double> breaths_per_min;
    bool is_breathing_derived = false;  ///< from the ECG
    std::string warning;                ///< why a figure is missing, or is to be doubted
};

/// Breaths a minute at each second, or NaN.
struct BreathingTrend {
    std::vector<float> per_min;
    bool is_derived = false;
};

SegmentVariability measure_segment(const Tachogram& tachogram, StudySegment segment,
                                   const VariabilitySettings& settings, const BreathingTrend& breathing = {});

}  // namespace tactus
