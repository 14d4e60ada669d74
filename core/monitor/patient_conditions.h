// Decides which of the patient's alarm conditions hold.
#pragma once

#include <span>
#include <vector>

#include "core/monitor/alarm.h"
#include "core/monitor/readings.h"

namespace tactus {

struct AlarmLimits {
    static constexpr int lowest_bpm = 20;
    static constexpr int highest_bpm = 280;
    static constexpr double shortest_pause_s = 1.5;
    static constexpr double longest_pause_s = 3;

    /// Where the analysis calls a rate extreme.
    static constexpr int extreme_low_bpm = 40;
    static constexpr int extreme_high_bpm = 140;

    int low_bpm = 50;
    int high_bpm = 120;
    double pause_s = 2;
    bool watches_atria = true;  ///< someone who is known to fibrillate need not alarm all night

    bool operator==(const AlarmLimits&) const = default;
};

/// Turns what the streams of one patient show into alarm conditions.
class PatientConditions {
public:
    /// One that is over before the next look still counts.
    void add(const Event& event);

    /// `streams` are those that have signal, and `bpm` is the heart rate on the screen.
    std::vector<Condition> take(std::span<const Readings> streams, std::optional<double> bpm, double now_s);

    AlarmLimits limits;

private:
    EventKinds begun_;
    double pause_s_ = 0;
    double within_limits_s_ = 0;
};

}  // namespace tactus
