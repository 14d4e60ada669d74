// Looks for waves that repeat between and under the beats, as those of atrial flutter do.
#pragma once

#include <span>
#include <vector>

#include "core/signal/channel.h"

namespace tactus {

struct AtrialWaves {
    /// Up to 1: how exactly they repeat over four cycles, on the two leads that show them best.
    double regularity = 0;
    double per_minute = 0;

    /// Fibrillation, however coarse, stays under this.
    bool are_flutter() const { return regularity > 0.55; }
};

/// Some seconds of ECG. Times are from its first sample.
struct BeatsOnLeads {
    double rate_hz = 0;
    std::vector<std::span<const float>> leads;
    std::vector<double> beats_s;
    std::vector<bool> is_ventricular;
    TimeSpan qrs;  ///< the usual borders, from a beat's time
};

/// In what is left of the leads once their median beat is taken from each beat. Waves that keep step with the beats go
/// with it, so flutter with a fixed 2:1 block does not show here.
AtrialWaves find_atrial_waves(const BeatsOnLeads& ecg);

}  // namespace tactus
