// What a ward shows of one bed, whether that is in this program or far away.
#pragma once

#include "core/monitor/vitals.h"
#include "device/bed/snapshot.h"

namespace tactus {

/// With no news for this long, numbers are dashes and a trace is wiped.
inline constexpr double stale_news_s = 3;

enum class AlarmState : uint8_t { on, unknown, off };

inline constexpr std::array<std::string_view, 3> alarm_state_names{"on", "unknown", "off"};

/// Its kind is text, since a newer bed may have kinds that this program does not know.
struct WardAlarm {
    std::string kind;
    std::string text;
    Priority priority = Priority::technical;
    AlarmState state = AlarmState::on;  ///< a high one that is off still shows until it is acknowledged
    bool is_acknowledged = false;
    int64_t id = 0;            ///< the bed's, from 1; 0 if the bed gave none
    bool is_stations = false;  ///< raised by the viewer, and not by the bed

    bool operator==(const WardAlarm&) const = default;
};

WardAlarm ward_alarm_of(const Alarm& alarm);
WardAlarm stations_alarm(AlarmKind kind, std::string detail);

struct BedReadings {
    std::array<std::optional<double>, vitals.size()> numbers;
    std::string rhythm;
    std::string breathing_from;

    std::optional<double> operator[](VitalId id) const { return numbers.at(static_cast<size_t>(id)); }
    bool operator==(const BedReadings&) const = default;
};

BedReadings bed_readings_of(const Readings& readings);

struct BedStatus {
    std::vector<WardAlarm> alarms;  ///< the most urgent first
    std::string subject;
    std::string badge;  ///< says so if the signal is not a person's, as SIMULATED
    bool is_monitoring = true;
    bool is_recording = false;
    bool is_silenced = false;
    bool may_acknowledge = false;
    bool is_closed = false;  ///< its program has ended in good order

    bool operator==(const BedStatus&) const = default;
};

BedStatus status_of(const BedSnapshot& snapshot);

struct BedReport {
    std::string name;
    BedReadings readings;
    BedStatus status;
    std::string sender;  ///< which run of which program it is from
    bool is_lost = false;

    /// Of those that it shows, for Bed::acknowledge_up_to().
    int64_t last_alarm_id() const;

    /// Even where the bed allows nothing, a station can quiet its own alarms, those that are over, and all of a lost
    /// bed's.
    bool can_acknowledge(const WardAlarm& alarm) const {
        return status.may_acknowledge || is_lost || alarm.is_stations || alarm.state == AlarmState::off;
    }

    bool operator==(const BedReport&) const = default;
};

}  // namespace tactus
