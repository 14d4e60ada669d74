// Raises a bed's alarms, and keeps each change in its history and its recording.
#pragma once

#include <functional>

#include "core/monitor/alarm_board.h"
#include "device/bed/live_readings.h"
#include "device/bed/technical_conditions.h"

namespace tactus {

/// `now_s` is the real time that has passed, which silences and latches go by.
class BedAlarms {
public:
    using WriteNote = std::function<void(const std::string& kind, const std::string& text)>;

    BedAlarms(AlarmHistory& history, WriteNote write_note) : history_(history), write_note_(std::move(write_note)) {}

    /// Adds the alarms that were raised or have ended to the news.
    void judge(const LiveReadings& readings, const TechnicalConditions::Equipment& equipment, double now_s,
               BedNews& news);

    void set_limits(const AlarmLimits& limits) { patient_.limits = limits; }
    void acknowledge(double now_s);
    void toggle_silence(double now_s);

    void describe(double now_s, BedSnapshot& snapshot) const;

private:
    AlarmHistory& history_;
    WriteNote write_note_;
    PatientConditions patient_;
    TechnicalConditions technical_;
    AlarmBoard board_;
    double explained_s_ = 0;  ///< when there was last a heart rate, or a reason for none
};

}  // namespace tactus
