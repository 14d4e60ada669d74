// Detects gaps and electrodes that have come off.
#pragma once

#include "core/rhythm/context.h"
#include "core/rhythm/event_log.h"

namespace tactus::rhythm {

/// Tells which leads are off: missing while others go on, stuck away from the baseline, or dead after a wild swing.
class LeadOffDetector {
public:
    explicit LeadOffDetector(size_t leads) : leads_(leads) {}

    /// Judges the time from `from_s` to now, and marks the context's leads.
    void judge(RhythmContext& context, double from_s, EventLog& log);

private:
    struct Contact {
        std::optional<double> stuck_since_s;
        float stuck_at = 0;
        Recent<15> baselines;
        double fault_since_s = 0;
        double saturated_s = 0;
        float saturation_swing = 0;
    };

    static bool is_stuck(Contact& contact, const LeadView& lead, TimeSpan span);

    static bool is_dead_after_saturation(Contact& contact, const LeadView& lead, TimeSpan span);

    std::vector<Contact> leads_;
};

}  // namespace tactus::rhythm
