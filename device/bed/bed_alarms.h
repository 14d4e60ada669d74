// Raises a bed's alarms, and keeps each change in its history and its recording.
#pragma once

#include "core/monitor/alarm_board.h"
#include "core/monitor/patient_conditions.h"
#include "device/bed/live_readings.h"
#include "device/bed/stay.h"
#include "device/bed/technical_conditions.h"

namespace tactus {

/// `now_s` is the real time that has passed, which silences and latches go by.
class BedAlarms {
public:
    BedAlarms(AlarmHistory& history, WriteNote write_note) : history_(history), write_note_(std::move(write_note)) {}

    /// Adds the alarms that were raised or have ended to the news.
    void judge(const LiveReadings& readings, const TechnicalConditions::Equipment& equipment, double now_s,
               BedNews& news);

    void set_limits(const AlarmLimits& limits) { patient_.limits = limits; }
    void set_network_conditions(std::vector<Condition> conditions) { network_ = std::move(conditions); }
    void acknowledge(double now_s, int64_t last_id);
    void toggle_silence(double now_s);

    /// What was learned of the signal, such as its ST levels, no longer holds.
    void forget_signal() { is_new_signal_ = true; }

    /// Ends every alarm, for the next person.
    void clear(BedNews& news);

    bool is_asystole_refuted() const { return patient_.is_asystole_refuted(); }
    void describe(double now_s, BedSnapshot& snapshot) const;

private:
    void add_unexplained_dashes(const LiveReadings& readings, bool is_paused, double now_s,
                                std::vector<Condition>& conditions);
    void keep(AlarmBoard::Changes changes, BedNews& news);

    AlarmHistory& history_;
    WriteNote write_note_;
    PatientConditions patient_;
    TechnicalConditions technical_;
    std::vector<Condition> network_;
    AlarmBoard board_;
    bool is_new_signal_ = false;

    /// When there was last a heart rate, a pulse and a breath, or a reason for none.
    std::array<double, 3> explained_s_{};
};

}  // namespace tactus
