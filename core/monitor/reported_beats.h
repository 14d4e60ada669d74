// The readings and events of a device that counts the beats itself.
#pragma once

#include "core/monitor/readings.h"
#include "core/monitor/recent_variability.h"
#include "core/rhythm/interval_rhythm.h"

namespace tactus {

class ReportedBeats {
public:
    ReportedBeats(std::span<const Channel> channels, PatientType type);

    /// The next values of every channel, the last of which came at `end_s`. Returns the events that have changed.
    std::vector<Event> push(std::span<const std::vector<double>> values, double end_s);

    Readings readings(const EventKinds& running) const;

private:
    void take_interval(double ms, double reported_s);

    std::vector<size_t> rate_channels_;
    std::optional<size_t> rr_channel_;
    double rate_hz_;
    rhythm::IntervalRhythm rhythm_;
    RecentVariability variability_;
    Readings readings_;
    std::optional<double> last_beat_s_;
    bool follows_one_ = false;
};

}  // namespace tactus
