// Locates wave peaks between samples.
#pragma once

#include "core/ppd/lead/lead_signal.h"
#include "core/signal/beat.h"

namespace tactus::ppd {

/// The line that amplitudes are measured from.
struct Baseline {
    int64_t sample = 0;
    float level = 0;
    float drift = 0;  ///< per sample

    float at(int64_t index) const { return level + drift * static_cast<float>(index - sample); }
};

/// The top of the slow wave near `guess_s`, from a parabola fitted `reach` samples to each side. Where the wave
/// has no clear top there, the guess stands.
Mark slow_peak(const History& smooth, const Baseline& baseline, double guess_s, int64_t reach);

/// Marks Q, R and S between the borders that `waves` has. `polarity` is -1 on a lead that is upside down.
void mark_qrs_peaks(const LeadSignal& signal, const Baseline& baseline, float polarity, Waves& waves);

struct Hump {
    int64_t sample = 0;
    float height = 0;  ///< the geometric mean of its rise and its fall
};

/// The tallest upward and the tallest downward. Looks no further than a U wave would lie after `first`.
std::array<Hump, 2> tallest_humps(const float* samples, int64_t first, int64_t last);

}  // namespace tactus::ppd
