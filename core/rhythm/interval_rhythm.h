// Names what intervals alone can tell: rates, pauses and atrial fibrillation.
#pragma once

#include "core/model/network.h"
#include "core/rhythm/rate_detector.h"
#include "core/signal/findings.h"

namespace tactus::rhythm {

inline constexpr size_t interval_row_width = 8;

/// The input of the network: a row for each of an adult's intervals.
std::vector<float> interval_rows(std::span<const float> intervals_s);

/// For a strap or a list. With no waveform a lost beat looks like a pause, so no pause is called asystole.
class IntervalRhythm {
public:
    /// The network must outlive it. Live, fibrillation is judged a few beats late; otherwise from both sides.
    IntervalRhythm(const Network& network, PatientType type, Lookahead lookahead, double shortest_pause_s);

    void add(const Beat& beat);

    /// No beat has come for some time, or there are no more. What is running ends with the last.
    void interrupt();

    /// Each event when it is recognized, and again with its end.
    std::vector<Event> take_events();

private:
    void judge_fibrillation(size_t held_back);

    const Network& network_;
    double speed_;
    bool is_live_;
    double shortest_pause_s_;
    RateDetector rates_;
    Cusum fibrillation_;
    EventLog log_;
    double last_beat_s_ = 0;  ///< this and the other times are slowed to an adult's
    std::vector<float> intervals_s_;
    std::vector<double> starts_s_;
    size_t judged_ = 0;
    Activations activations_;
};

}  // namespace tactus::rhythm
