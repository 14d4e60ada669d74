// Judges one second of one lead as good, noisy, flat, clipped or off.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "core/ppd/lead/lead.h"
#include "core/signal/quality.h"

namespace tactus::ppd {

/// What the beat finder made of the seconds around the one being judged.
struct HeartEvidence {
    bool beats_nearby = false;
    float agreement = 1;  ///< of this lead with the verdicts
    float uncertainty = 0;
};

Quality judge_quality(const Lead& lead, int64_t second, const HeartEvidence& evidence);

}  // namespace tactus::ppd
