// Looks for waves that repeat between the beats, as those of atrial flutter do.
#pragma once

#include "core/resting/median_beat.h"

namespace tactus::resting {

struct AtrialWaves {
    /// Up to 1: how exactly they repeat over four cycles, on the two leads that show them best.
    double regularity = 0;
    double per_minute = 0;
};

/// In what is left of the traces once the median beat is taken from each beat. Waves that keep step with the beats go
/// with it, so flutter with a fixed 2:1 block does not show here.
AtrialWaves find_atrial_waves(const Traces& traces, std::span<const Beat> beats, const MedianBeat& median);

}  // namespace tactus::resting
