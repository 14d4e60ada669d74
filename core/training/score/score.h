// Scores beats and wave marks against a reference.
#pragma once

#include <map>

#include "core/review/beat_matching.h"
#include "core/signal/event.h"
#include "core/training/score/reference.h"

namespace tactus {

/// An episode counts on either side if one of its kind on the other side overlaps it.
struct EpisodeTally {
    int64_t truth = 0;
    int64_t caught = 0;
    int64_t found = 0;
    int64_t right = 0;

    double f1() const;
};

/// Totals over any number of records.
struct Score : BeatScore {
    std::vector<double> delays_s;  ///< from each beat to its announcement
    std::map<EventKind, EpisodeTally> runs;
    std::map<Point, Tally> points;
    std::map<Point, std::vector<double>> errors_ms;

    /// Beats during ventricular flutter or fibrillation are left out.
    void add_beats(const Reference& reference, std::span<const Beat> found);

    /// The couplets, runs and alternations that each side's labels make.
    void add_runs(const Reference& reference, std::span<const Beat> found);

    /// With `chosen_beats_only` the reference labels some beats, and the others are not judged.
    void add_waves(const Reference& reference, std::span<const Beat> found, bool chosen_beats_only);
};

}  // namespace tactus
