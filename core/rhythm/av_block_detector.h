// Detects atrioventricular block.
#pragma once

#include "core/rhythm/cusum.h"
#include "core/rhythm/event_log.h"
#include "core/rhythm/p_waves.h"

namespace tactus::rhythm {

/// Finds AV block of each degree: P waves that are conducted late, now and then not at all, or never.
class AvBlockDetector {
public:
    /// After each described beat. Gives the times of the P waves since the beat before that were not conducted.
    std::vector<double> judge(const RhythmContext& context);

    /// There are no P waves to follow from this time on.
    void interrupt(double time_s);

    void report(EventLog& log) const;

    /// One interval between two beats.
    struct Cycle {
        TimeSpan span;
        std::vector<std::optional<Diastole>> leads;
    };

private:
    void judge_first_degree(const Beat& beat);

    std::deque<Cycle> cycles_;

    /// In beats. The higher degrees rest on several cycles already, and so start sooner.
    Cusum first_{{.to_start = 8, .to_end = 8}};
    Cusum second_{{.to_start = 3, .to_end = 8}};
    Cusum third_{{.to_start = 3, .to_end = 5}};
};

}  // namespace tactus::rhythm
