#pragma once

#include "core/rhythm/watch/change_detector.h"
#include "core/rhythm/watch/event_log.h"
#include "core/rhythm/watch/p_waves.h"

namespace tactus::rhythm {

/// Watches how P waves and beats go together: late, now and then not at all, or never.
class BlockWatch {
public:
    /// After each described beat.
    void judge(const Scene& scene);

    /// There are no P waves to follow from this time on.
    void interrupt(double time_s);

    void report(EventLog& log) const;

    /// One interval between two beats.
    struct Cycle {
        TimeSpan span;
        std::vector<std::optional<Diastole>> leads;
    };

private:
    std::deque<Cycle> cycles_;
    ChangeDetector first_{{.to_start = 8, .to_end = 8}};
    ChangeDetector second_{{.to_start = 3, .to_end = 8}};
    ChangeDetector third_{{.to_start = 3, .to_end = 5}};
};

}  // namespace tactus::rhythm
