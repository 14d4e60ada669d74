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
    std::optional<double> rmssd_ms;               ///< over the last minute
    Intervals intervals;                          ///< medians of the last normal beats
    std::vector<std::optional<Quality>> quality;  ///< one a channel; empty where it is not judged
    EventKinds events;                            ///< those that are running
    std::shared_ptr<const AverageBeat> average;
    std::optional<double> pvcs_per_min;  ///< V beats in the last minute; empty unless beats are being classed

    bool has_pulse_channel = false;
    std::optional<double> pulse_bpm;
    std::optional<double> steady_pulse_bpm;  ///< of the last few pulses, while they are regular, alike and still coming
    std::optional<double> pulse_delay_ms;    ///< from R to the pulse's foot
    std::optional<double> spo2_percent;      ///< only as a device has sent it

    bool has_breathing_channel = false;
    std::optional<double> breaths_per_min;
    bool is_breathing_derived = false;     ///< from the ECG
    std::optional<double> since_breath_s;  ///< only from a breathing channel that has signal, and has shown breaths

    /// The last R waves and pulses' feet, in the stream's sample numbers, for the delay between two streams.
    std::vector<double> recent_beats;
    std::vector<double> recent_pulses;

    std::optional<double> heart_or_pulse_bpm() const { return heart_rate_bpm ? heart_rate_bpm : pulse_bpm; }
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

    struct Measured {
        double time_s;
        Intervals intervals;
    };

    HeartRate heart_rate_;
    Recent<16> intervals_s_;
    std::optional<double> last_rr_s_;
    std::deque<Measured> normal_;
    std::deque<double> ventricular_s_;
    size_t classed_beats_ = 0;
};

}  // namespace tactus
