#pragma once

#include "core/ppd/models.h"
#include "core/ppd/probe.h"
#include "core/rhythm/watch/atrial_features.h"
#include "core/rhythm/watch/change_detector.h"
#include "core/rhythm/watch/event_log.h"

namespace tactus::rhythm {

/// Watches for atrial fibrillation and flutter.
class AtriumWatch {
public:
    AtriumWatch(const Models& models, ppd::Probe* probe) : network_(models.atria), probe_(probe) {}

    /// After each described beat.
    void judge(const Scene& scene);

    /// The beats have stopped, or are no longer the atria's doing.
    void interrupt(double time_s);

    void report(EventLog& log) const;

private:
    const Network& network_;
    ppd::Probe* probe_;
    Activations activations_;
    std::deque<LeadUp> lead_ups_;
    ChangeDetector fibrillation_{{.to_start = 14, .to_end = 20}};
    ChangeDetector flutter_{{.to_start = 6, .to_end = 6}};
};

}  // namespace tactus::rhythm
