// Decides which of the patient's alarm conditions hold.
#pragma once

#include "core/monitor/alarm_limits.h"
#include "core/monitor/readings.h"
#include "core/monitor/st_shift.h"

namespace tactus {

/// Turns what the streams of one patient show into alarm conditions.
class PatientConditions {
public:
    /// One that is over before the next look still counts.
    void add(const Event& event);

    /// `streams` are those that have signal. `bpm` is the heart rate, and `shown` has the other numbers on the screen.
    std::vector<Condition> take(std::span<const Readings> streams, std::optional<double> bpm, double now_s,
                                const Readings& shown = {});

    /// At the last look an ECG showed no beats, and something else that the heart goes on.
    bool is_asystole_refuted() const { return is_asystole_refuted_; }

    /// For another person, or another signal.
    void start_afresh(double now_s);

    AlarmLimits limits;

private:
    void add_events(std::span<const Readings> streams, std::optional<double> bpm, std::vector<Condition>& conditions);
    void add_numbers(std::optional<double> bpm, const Readings& shown, double now_s,
                     std::vector<Condition>& conditions);
    void check_asystole(std::span<const Readings> streams, const Readings& shown, std::vector<Condition>& conditions);
    void apply_rules(const Readings& shown, double now_s, std::vector<Condition>& conditions);

    EventKinds begun_;
    double pause_s_ = 0;
    std::optional<double> last_bpm_;
    bool is_asystole_refuted_ = false;
    StShift st_shift_;
    std::array<double, patient_alarm_count> absent_s_{};  ///< when each condition last did not hold
};

}  // namespace tactus
