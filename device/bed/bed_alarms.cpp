#include "device/bed/bed_alarms.h"

#include "device/transport/host_clock.h"

namespace tactus {

void BedAlarms::judge(const LiveReadings& readings, const TechnicalConditions::Equipment& equipment, double now_s,
                      BedNews& news) {
    for (const StreamNews& stream : news.streams) {
        if (stream.is_capture()) continue;
        for (const Event& event : stream.update.events) patient_.add(event);
    }

    // A rate is outside its limits for so many seconds of signal, however fast that is played.
    const std::optional<double> bpm = readings.live().empty() ? std::nullopt : readings.chosen().heart_rate_bpm;
    std::vector<Condition> conditions = patient_.take(readings.live(), bpm, now_s + readings.ahead_s());
    technical_.judge(equipment, conditions);

    AlarmBoard::Changes changes = board_.update(conditions, now_s);
    for (const Alarm& alarm : changes.raised) {
        write_note_("alarm", alarm.text());
        history_.add({.alarm_id = alarm.id, .utc_s = utc_now_s(), .text = alarm.text(), .priority = alarm.priority()});
    }
    for (const Alarm& alarm : changes.ended) {
        write_note_("alarm-end", std::string(alarm_info(alarm.kind).title));
        history_.end(alarm);
    }
    news.raised_alarms = std::move(changes.raised);
    news.ended_alarms = std::move(changes.ended);
}

void BedAlarms::acknowledge(double now_s) {
    for (const Alarm& alarm : board_.showing()) {
        if (alarm.acknowledged_s) continue;
        write_note_("acknowledged", std::string(alarm_info(alarm.kind).title));
        history_.acknowledge(alarm);
    }
    technical_.acknowledge();
    board_.acknowledge(now_s);
}

void BedAlarms::toggle_silence(double now_s) {
    const bool is_silent = board_.silence_left_s(now_s) == 0;
    board_.set_silent(is_silent, now_s);
    if (is_silent) write_note_("silenced", {});
}

void BedAlarms::describe(double now_s, BedSnapshot& snapshot) const {
    snapshot.limits = patient_.limits;
    snapshot.alarms = board_.showing();
    snapshot.sounding = board_.sounding(now_s);
    snapshot.silence_left_s = board_.silence_left_s(now_s);
}

}  // namespace tactus
