// Finds beats in a phonocardiogram.
#pragma once

#include <deque>
#include <span>

#include "core/filter/gap_bridge.h"
#include "core/filter/iir.h"
#include "core/signal/channel.h"
#include "core/signal/findings.h"

namespace tactus::ppd {

/// PPD on a stream of heart sound: each beat is a first and a second sound, where an ECG has P to U.
class SoundAnalyzer {
public:
    SoundAnalyzer(double rate_hz, Lookahead lookahead);

    Findings push(std::span<const double> samples);
    Findings finish();

private:
    void end_tick(Findings& findings);
    void decide(int64_t undecided_ticks, Findings& findings);
    void end_segment(Findings& findings);

    double rate_hz_;
    int64_t lookahead_ticks_;
    GapBridge bridge_;
    IirFilter band_;
    int64_t samples_ = 0;
    int64_t ticks_ = 0;
    double root_sum_ = 0;
    int in_tick_ = 0;
    std::deque<float> window_;  ///< the latest ticks, with no gap among them
    std::optional<double> last_beat_s_;
};

}  // namespace tactus::ppd
