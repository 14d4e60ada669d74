// A record's figures. The window, the report and `analyze` all show these, and work out none of their own.
#pragma once

#include "core/analysis/summary.h"
#include "core/analysis/tachogram.h"

namespace tactus {

/// Three beats or more of one class in a row.
struct Run {
    TimeSpan span;
    int64_t beats = 0;

    double bpm() const { return 60 * static_cast<double>(beats - 1) / (span.end_s - span.start_s); }
};

/// Of V beats, or of S beats.
struct Ectopy {
    int64_t beats = 0;
    std::optional<double> percent;  ///< of all beats
    int64_t singles = 0;
    int64_t couplets = 0;
    int64_t runs = 0;
    std::optional<Run> longest;
    std::optional<Run> fastest;
};

/// Over eight intervals, and the middle of those.
struct RateAt {
    double bpm = 0;
    double time_s = 0;
};

/// The whole record, or an hour of it. A run or a pause counts where it starts.
struct Period {
    TimeSpan span;
    double usable_s = 0;  ///< without noise, lead-off and gaps
    int64_t beats = 0;
    std::optional<double> mean_bpm;
    std::optional<RateAt> lowest;
    std::optional<RateAt> highest;
    Ectopy ventricular;
    Ectopy supraventricular;

    /// With the asystoles. These four are absent where rhythms were not looked for.
    std::optional<int64_t> pauses;
    std::optional<TimeSpan> longest_pause;
    std::optional<double> af_s;
    std::optional<double> af_percent;  ///< of the usable time
};

struct Burden {
    EventKind kind = EventKind::gap;
    int64_t count = 0;
    double total_s = 0;
};

struct Results {
    Summary summary;
    Intervals intervals;

    /// Of the whole record, as `hrv` gives it, less the slow measures.
    Tachogram tachogram;
    Variability variability;
    std::optional<double> corrected_percent;
    std::string variability_warning;

    /// At each beat, over the last eight intervals; missing where there are fewer than four.
    std::vector<float> rates_bpm;

    Period whole;
    std::vector<Period> hours;    ///< of the clock, where the start is known
    std::vector<Burden> burdens;  ///< the gravest first
};

Results results_of(const Interpretation& interpretation);

/// The same with no tachogram and no variability, which are most of the work.
Results results_without_variability(const Interpretation& interpretation);

}  // namespace tactus
