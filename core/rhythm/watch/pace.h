#pragma once

#include "core/rhythm/heart_rate.h"
#include "core/rhythm/watch/change_detector.h"
#include "core/rhythm/watch/event_log.h"
#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

/// Watches for a heart that is too fast, too slow or still. An interval counts as long only if no beat can have been
/// missed in it.
class PaceWatch {
public:
    explicit PaceWatch(double shortest_pause_s) : shortest_pause_s_(shortest_pause_s) {}

    /// After each announced beat.
    void judge_beat(const Scene& scene, EventLog& log);

    /// Several times a second.
    void judge_silence(const Scene& scene, EventLog& log);

private:
    void judge_extremes(const Scene& scene, EventLog& log);
    void forget_rate(double time_s, EventLog& log);

    double shortest_pause_s_;
    HeartRate rate_;
    ChangeDetector slow_{{.to_start = 3, .to_end = 4}};
    ChangeDetector fast_{{.to_start = 4, .to_end = 6}};
    std::deque<double> trusted_s_;  ///< the last beats, with nothing hidden between them
};

}  // namespace tactus::rhythm
