// The beats of one morphology, and their average from P to U.
#pragma once

#include "core/ppd/lead/template_bank.h"
#include "core/ppd/waves/mark_template.h"
#include "core/signal/timebase.h"

namespace tactus::ppd {

/// How much signal around its anchor belongs to a beat, at most.
inline constexpr int64_t beat_before = 132;
inline constexpr int64_t beat_after = 228;

/// A mean that follows its latest values.
class RunningMean {
public:
    void add(double value) {
        count_ = std::min(count_ + 1, 16);
        value_ += (static_cast<float>(value) - value_) / static_cast<float>(count_);
    }

    float value_or(double fallback) const { return count_ > 0 ? value_ : static_cast<float>(fallback); }

private:
    float value_ = 0;
    int count_ = 0;
};

/// Beats of one shape on one lead: their average from P to U, in which noise and fibrillation cancel, and their habits.
struct BeatCluster : Template {
    std::array<float, beat_before + beat_after> average{};
    RunningMean earliness;  ///< log of the interval before, against the usual one
    RunningMean qrs_s;
    RunningMean p_belief;
    RunningMean pr_s;
    RunningMean until_next_s;
    MarkTemplates marks;

    /// The average beat, indexed from its anchor.
    const float* centred() const { return &average[beat_before]; }
};

/// One beat on one lead, among its neighbours.
struct BeatOnLead {
    size_t lead = 0;
    int64_t anchor = 0;  ///< aligned with the cluster's average
    std::shared_ptr<BeatCluster> cluster;
    int64_t since_previous = 0;  ///< in samples; `far` where there is no such beat
    int64_t until_next = 0;

    static constexpr int64_t far = samples_in(3);
};

}  // namespace tactus::ppd
