// The breathing rate over a whole record, from a breathing channel or else from the ECG.
#pragma once

#include "core/analysis/segment_variability.h"
#include "core/base/progress.h"
#include "core/record/record.h"

namespace tactus {

/// Empty for intervals alone. Throws Cancelled if `progress` says to stop.
BreathingTrend breathing_of(Record& record, const Interpretation& interpretation, const Progress& progress = {});

}  // namespace tactus
