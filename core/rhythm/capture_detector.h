// Detects a pacemaker whose spikes are not followed by beats.
#pragma once

#include "core/rhythm/context.h"
#include "core/rhythm/event_log.h"

namespace tactus::rhythm {

/// The event runs from the first such spike to the next beat.
class CaptureDetector {
public:
    /// Several times a second.
    void judge(const RhythmContext& context, EventLog& log);

private:
    void judge_spike(const RhythmContext& context, double spike_s, EventLog& log);

    double judged_until_s_ = 0;
    double last_spike_s_ = -std::numeric_limits<double>::infinity();
    double last_interval_s_ = 0;
    double failed_s_ = 0;
    int captures_in_a_row_ = 0;
};

}  // namespace tactus::rhythm
