// Words a bed's news as JSON: the lines of `monitor`, which are also its MQTT messages, and the web page's.
#pragma once

#include "device/network/ward.h"

namespace tactus {

struct JsonLine {
    std::string type;
    std::string text;  ///< with the line's end
    std::string alarm_kind;

    bool is_alarm() const { return !alarm_kind.empty(); }
};

/// Whose line it is, and when. A station's own has no bed.
struct LineHead {
    std::string_view bed;
    double time_s = 0;
};

/// A line for each beat, phase and change of an alarm, and for the readings if a second has passed.
std::vector<JsonLine> json_lines(const std::string& bed, const BedSnapshot& snapshot);

JsonLine readings_line(LineHead head, const BedReadings& readings, std::span<const WardAlarm> alarms);
JsonLine alarm_line(LineHead head, const WardAlarm& alarm);
JsonLine beat_line(LineHead head, char label);
JsonLine phase_line(LineHead head, std::string_view name);
JsonLine status_line(LineHead head, const BedStatus& status);
JsonLine wave_line(LineHead head, const Wave& wave, bool is_new_trace = false);
JsonLine acknowledgement_line(const BedReport& bed);
JsonLine web_line(std::string_view url);

/// The beds' names in their order, and the gravest alarm with its bed.
JsonLine ward_line(double time_s, const WardState& state);

}  // namespace tactus
