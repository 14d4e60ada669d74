// The live numbers of one stream: rate, intervals and quality.
#pragma once

#include <deque>

#include "core/analysis/average_beat.h"
#include "core/rhythm/heart_rate.h"
#include "core/rhythm/intervals.h"
#include "core/signal/event.h"
#include "core/signal/quality.h"

namespace tactus {

/// The numbers beside the traces. What cannot be trusted is empty.
struct Readings {
    std::optional<double> heart_rate_bpm;
    std::optional<double> rr_ms;
    Intervals intervals;                          ///< medians of the last beats
    std::vector<std::optional<Quality>> quality;  ///< one a channel; empty where it is not judged
    EventKinds events;                            ///< those that are running
    std::shared_ptr<const AverageBeat> average;
};

/// Keeps what the readings need of the last beats.
class BeatReadings {
public:
    explicit BeatReadings(PatientType type = PatientType::adult) : heart_rate_(type) {}

    void add_announced(const Beat& beat);
    void add_described(const Beat& beat);

    /// `time_scale` is how much longer every interval truly is than it was measured.
    Readings at(double now_s, double time_scale) const;

    /// For a stored capture, where one interval may be all there is.
    Readings overall(double time_scale) const;

private:
    Readings with_rate(std::optional<double> bpm, double time_scale) const;

    HeartRate heart_rate_;
    Recent<16> intervals_s_;
    std::optional<double> last_rr_s_;
    std::deque<Intervals> described_;
};

}  // namespace tactus
