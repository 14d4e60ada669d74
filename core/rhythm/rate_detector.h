// Detects rhythms by their rate alone.
#pragma once

#include "core/rhythm/context.h"
#include "core/rhythm/cusum.h"
#include "core/rhythm/event_log.h"
#include "core/rhythm/heart_rate.h"

namespace tactus::rhythm {

/// Finds bradycardia, tachycardia, pauses and asystole. An interval counts as long only if no beat can have been
/// missed in it.
class RateDetector {
public:
    /// The rates are those of the signal as it is analysed, which for a small patient is slowed down.
    struct Settings {
        double shortest_pause_s;
        double extreme_low_bpm, low_bpm, high_bpm, extreme_high_bpm;

        static Settings of(PatientType type, double shortest_pause_s);
    };

    explicit RateDetector(const Settings& settings) : settings_(settings) {}

    /// After each announced beat.
    void judge_beat(const RhythmContext& context, EventLog& log);

    /// Several times a second.
    void judge_asystole(const RhythmContext& context, EventLog& log);

    /// The part of judge_beat() that needs no signal. A beat's interval is trusted if it hides no other.
    void judge_rate(const Beat& beat, bool is_trusted, float uncertainty, EventLog& log);

    void forget_rate(double time_s, EventLog& log);

private:
    void judge_extremes(float uncertainty, EventLog& log);

    Settings settings_;
    HeartRate rate_;

    /// In beats: a few seconds at either rate, and longer to end than to start.
    Cusum slow_{{.to_start = 3, .to_end = 4}};
    Cusum fast_{{.to_start = 4, .to_end = 6}};
    std::deque<double> trusted_s_;  ///< the last beats, with nothing hidden between them
};

}  // namespace tactus::rhythm
