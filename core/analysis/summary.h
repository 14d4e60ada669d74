// Sums up a record's rate, intervals and variability.
#pragma once

#include <map>

#include "core/rhythm/intervals.h"
#include "core/signal/quality.h"
#include "core/variability/variability.h"

namespace tactus {

/// A whole record in a few figures, gathered beat by beat.
class Summary {
public:
    void add(const Beat& beat);
    void add(const QualitySecond& second);

    int64_t beat_count() const { return beats_; }
    int64_t count_of(char label) const { return label_counts_.at(beat_labels.find(label)); }
    std::optional<double> heart_rate_bpm() const;

    /// Between the N beats as they are. tachogram_of() also corrects them, and knows the rhythm.
    Variability variability() const { return measure_variability(normal_intervals_); }
    const std::vector<NormalInterval>& normal_intervals() const { return normal_intervals_; }

    /// The lead that most beats were measured on.
    std::optional<size_t> main_lead() const;

    /// Over the beats that are not ectopic. The ST level is that of the main lead, and PR needs a P wave before
    /// a quarter of the beats.
    Intervals median_intervals() const;

    /// Seconds of each Quality, for each lead analysed.
    const std::vector<std::array<int64_t, quality_names.size()>>& quality_seconds() const { return quality_seconds_; }

private:
    int64_t beats_ = 0;
    std::array<int64_t, beat_labels.size()> label_counts_{};
    int64_t rr_count_ = 0;
    double rr_total_s_ = 0;
    char last_label_ = ' ';
    bool last_interval_normal_ = false;
    std::vector<NormalInterval> normal_intervals_;
    std::array<std::vector<float>, named_intervals.size()> measured_;
    std::map<size_t, std::vector<float>> st_levels_;
    std::vector<std::array<int64_t, quality_names.size()>> quality_seconds_;
};

}  // namespace tactus
