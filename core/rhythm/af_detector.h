// Detects atrial fibrillation and flutter.
#pragma once

#include "core/ppd/probe.h"
#include "core/rhythm/atrial_features.h"
#include "core/rhythm/cusum.h"
#include "core/rhythm/event_log.h"
#include "core/rhythm/networks.h"

namespace tactus::rhythm {

/// Finds atrial fibrillation and flutter.
class AfDetector {
public:
    AfDetector(const Networks& networks, ppd::Probe* probe) : network_(networks.atria), probe_(probe) {}

    /// After each described beat.
    void judge(const RhythmContext& context);

    /// The beats have stopped, or are no longer the atria's doing.
    void interrupt(double time_s);

    void report(EventLog& log) const;

private:
    const Network& network_;
    ppd::Probe* probe_;
    Activations activations_;
    std::deque<PWindow> p_windows_;

    /// Fibrillation takes five clear beats to start and seven to end; flutter takes six either way.
    Cusum fibrillation_{{.to_start = 14, .to_end = 20}};
    Cusum flutter_{{.to_start = 6, .to_end = 6}};
};

}  // namespace tactus::rhythm
