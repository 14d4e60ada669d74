#include "device/network/bed_report.h"

#include "core/monitor/rhythm_title.h"

namespace tactus {

WardAlarm ward_alarm_of(const Alarm& alarm) {
    return {std::string(alarm_info(alarm.kind).name),
            alarm.text(),
            alarm.priority(),
            alarm.is_over      ? AlarmState::off
            : alarm.is_unknown ? AlarmState::unknown
                               : AlarmState::on,
            alarm.acknowledged_s.has_value(),
            alarm.id};
}

WardAlarm stations_alarm(AlarmKind kind, std::string detail) {
    WardAlarm alarm = ward_alarm_of({{kind, std::move(detail)}});
    alarm.is_stations = true;
    return alarm;
}

BedReadings bed_readings_of(const Readings& readings) {
    BedReadings shown{.rhythm = rhythm_title(readings)};
    std::ranges::transform(vitals, shown.numbers.begin(), [&](const Vital& figure) { return figure.of(readings); });
    if (readings.breaths_per_min) shown.breathing_from = readings.is_breathing_derived ? "ecg" : "channel";
    return shown;
}

BedStatus status_of(const BedSnapshot& snapshot) {
    BedStatus status{.subject = snapshot.patient.name,
                     .is_monitoring = !snapshot.sources.empty(),
                     .is_recording = snapshot.is_recording(),
                     .is_silenced = snapshot.silence_left_s > 0};
    std::ranges::transform(snapshot.alarms, std::back_inserter(status.alarms), ward_alarm_of);
    if (status.is_monitoring && std::ranges::none_of(snapshot.sources, &OpenSource::is_real_device))
        status.badge = snapshot.sources[0].is_emulated ? "EMULATED" : snapshot.sources[0].spec.protocol().badge;
    return status;
}

int64_t BedReport::last_alarm_id() const {
    return status.alarms.empty() ? 0 : std::ranges::max_element(status.alarms, {}, &WardAlarm::id)->id;
}

}  // namespace tactus
