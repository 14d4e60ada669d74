#pragma once

#include "core/rhythm/watch/event_log.h"
#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

/// Tells which leads are off: missing while others go on, stuck away from the baseline, or dead after a wild swing.
class ContactWatch {
public:
    explicit ContactWatch(size_t leads) : leads_(leads) {}

    /// Judges the time from `from_s` to now, and marks the scene's leads.
    void judge(Scene& scene, double from_s, EventLog& log);

private:
    struct Contact {
        std::optional<double> stuck_since_s;
        float stuck_at = 0;
        Recent<15> baselines;
        double trouble_since_s = 0;
        double thrown_s = 0;
        float thrown_by = 0;
    };

    static bool is_stuck(Contact& contact, const LeadView& lead, TimeSpan span);

    static bool is_dead_after_a_throw(Contact& contact, const LeadView& lead, TimeSpan span);

    std::vector<Contact> leads_;
};

}  // namespace tactus::rhythm
