// Decides which of the patient's alarm conditions hold.
#pragma once

#include <span>
#include <vector>

#include "core/monitor/alarm.h"
#include "core/monitor/readings.h"

namespace tactus {

struct AlarmLimits {
    static constexpr int lowest_bpm = 20;

    /// For an adult. A faster heart's are shorter in proportion.
    static constexpr double shortest_pause_s = 1.5;
    static constexpr double longest_pause_s = 3;

    int low_bpm = 50;
    int high_bpm = 120;
    double pause_s = 2;
    bool watches_atria = true;                      ///< someone who is known to fibrillate need not alarm all night
    PatientType patient_type = PatientType::adult;  ///< which the bed's analysis follows too

    /// The usual rates and pause for that type, and the rest as it is. For the same type nothing changes.
    AlarmLimits for_patient(PatientType type) const;

    const PatientInfo& patient() const { return patient_info(patient_type); }

    /// So far under the highest rate that is shown, that a rate over it can be seen.
    int highest_bpm() const { return patient().highest_bpm - 20; }

    /// An adult's pause, for this patient, to a hundredth of a second.
    double scaled_pause_s(double adult_s) const { return std::ceil(100 * adult_s / patient().speed - 1e-6) / 100; }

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
