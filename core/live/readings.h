#pragma once

#include <deque>

#include "core/live/average_beat.h"
#include "core/ppd/quality.h"
#include "core/rhythm/event.h"
#include "core/rhythm/heart_rate.h"
#include "core/rhythm/intervals.h"

namespace tactus {

/// The channels of a device that counts the beats itself. RR is 0 but for one sample at each beat.
inline constexpr std::string_view heart_rate_channel = "HR";
inline constexpr std::string_view rr_channel = "RR";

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
    void add_announced(const Beat& beat);
    void add_described(const Beat& beat);

    /// `stretch` is how much longer every interval truly is than it was measured.
    Readings at(double now_s, double stretch) const;

    /// For a stored capture, where one interval may be all there is.
    Readings overall(double stretch) const;

private:
    Readings with_rate(std::optional<double> bpm, double stretch) const;

    HeartRate heart_rate_;
    Recent<16> intervals_s_;
    std::optional<double> last_rr_s_;
    std::deque<Intervals> described_;
};

}  // namespace tactus
