#include "device/bed/bed_alarms.h"

#include "device/transport/host_clock.h"

namespace tactus {
namespace {

/// Dashes that no other alarm accounts for. A healthy signal has its first heart rate in half this time.
constexpr double unexplained_dashes_s = 10;

}  // namespace

void BedAlarms::judge(const LiveReadings& readings, const TechnicalConditions::Equipment& equipment, double now_s,
                      BedNews& news) {
    for (const Event& event : readings.new_events()) patient_.add(event);

    // A rate is outside its limits for so many seconds of signal, however fast that is played.
    std::vector<Condition> conditions =
        patient_.take(readings.live(), readings.alarm_bpm(), now_s + readings.ahead_s());
    technical_.judge(equipment, conditions);
    if (!conditions.empty() || !readings.has_waveform() || readings.alarm_bpm()) explained_s_ = now_s;
    if (now_s - explained_s_ >= unexplained_dashes_s)
        conditions.emplace_back(Condition{AlarmKind::no_signal}).detail = "no beats are found";

    AlarmBoard::Changes changes = board_.update(conditions, now_s, readings.sight());
    for (const Alarm& alarm : changes.raised) {
        write_note_("alarm", alarm.text());
        history_.add({.alarm_id = alarm.id, .utc_s = utc_now_s(), .text = alarm.text(), .priority = alarm.priority()});
    }
    for (const Alarm& alarm : changes.unknown) {
        write_note_("alarm-unknown", std::string(alarm_info(alarm.kind).title));
        history_.end(alarm);
    }
    for (const Alarm& alarm : changes.ended) {
        write_note_("alarm-end", std::string(alarm_info(alarm.kind).title));
        history_.end(alarm);
    }
    news.raised_alarms = std::move(changes.raised);
    news.unknown_alarms = std::move(changes.unknown);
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
