// RMSSD over the last minute of a live stream.
#pragma once

#include <deque>

#include "core/signal/beat.h"
#include "core/signal/event.h"
#include "core/variability/artefacts.h"

namespace tactus {

/// It corrects and withholds as a study's segment does.
class RecentVariability {
public:
    void add(const Beat& beat);

    /// Empty before half a minute is in, and in any rhythm that the sinus node does not time.
    std::optional<double> rmssd_ms(const EventKinds& running) const;

private:
    std::deque<MeasuredInterval> intervals_;
    bool follows_one_ = false;
    bool was_ectopic_ = false;
    std::optional<double> rmssd_ms_;
};

}  // namespace tactus
