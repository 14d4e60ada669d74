#include "device/bed/bed_alarms.h"

#include "device/transport/host_clock.h"

namespace tactus {
namespace {

/// Dashes that no other alarm accounts for. A healthy signal has its first reading in half this time.
constexpr double without_heart_rate_s = 10;
constexpr double without_pulse_s = 20;
constexpr double without_breaths_s = 40;

}  // namespace

void BedAlarms::judge(const LiveReadings& readings, const TechnicalConditions::Equipment& equipment, double now_s,
                      BedNews& news) {
    // A delay is so many seconds of signal, however fast that is played.
    const double signal_s = now_s + readings.ahead_s();
    if (std::exchange(is_new_signal_, false)) patient_.start_afresh(signal_s);
    for (const Event& event : readings.new_events()) patient_.add(event);
    std::vector<Condition> conditions =
        patient_.take(readings.live(), readings.alarm_bpm(), signal_s, readings.chosen());
    technical_.judge(equipment, conditions);
    const bool is_paused = std::ranges::any_of(equipment.sources, [&](const OpenSource& source) {
        return source.status.state == LinkState::paused && stands_for_patient(source, equipment.sources);
    });
    add_unexplained_dashes(readings, is_paused, now_s, conditions);
    conditions.insert(conditions.end(), network_.begin(), network_.end());
    keep(board_.update(conditions, now_s, readings.sight()), news);
}

void BedAlarms::add_unexplained_dashes(const LiveReadings& readings, bool is_paused, double now_s,
                                       std::vector<Condition>& conditions) {
    using enum AlarmKind;
    const Readings& shown = readings.chosen();
    const AlarmLimits& limits = patient_.limits;
    const auto holds = [&](AlarmKind kind) { return std::ranges::count(conditions, kind, &Condition::kind) > 0; };
    const bool is_heart_explained = std::ranges::any_of(conditions, [](const Condition& condition) {
        return condition.priority() == Priority::technical || rule_info(condition.kind).watched < Watched::pulse;
    });
    const bool expects_pulse = shown.has_pulse_channel && (limits[pulse_low].is_on || limits[pulse_high].is_on) &&
                               !holds(asystole) && !holds(vf) && !holds(vt);
    const bool expects_breaths = shown.has_breathing_channel && limits[apnoea].is_on;
    const auto watch = [&](size_t which, bool is_lacking, double patience_s, std::string_view detail) {
        if (!is_lacking || is_paused) explained_s_.at(which) = now_s;
        if (now_s - explained_s_.at(which) >= patience_s) add_condition(conditions, no_signal, detail);
    };
    watch(0, readings.has_waveform() && !readings.alarm_bpm() && !is_heart_explained, without_heart_rate_s,
          "no beats are found");
    watch(1, expects_pulse && !shown.pulse_bpm, without_pulse_s, "no pulse is found");
    watch(2, expects_breaths && !shown.since_breath_s, without_breaths_s, "no breaths are found");
}

void BedAlarms::keep(AlarmBoard::Changes changes, BedNews& news) {
    for (const Alarm& alarm : changes.unknown) {
        write_note_("alarm-unknown", std::string(alarm_info(alarm.kind).title));
        history_.end(alarm);
    }
    for (const Alarm& alarm : changes.ended) {
        write_note_("alarm-end", std::string(alarm_info(alarm.kind).title));
        history_.end(alarm);
    }
    for (const Alarm& alarm : changes.raised) {
        write_note_("alarm", alarm.text());
        history_.add({.alarm_id = alarm.id,
                      .utc_s = utc_now_s(),
                      .text = alarm.text(),
                      .priority = alarm.priority(),
                      .kind = alarm.kind});
    }
    news.raised_alarms = std::move(changes.raised);
    news.unknown_alarms = std::move(changes.unknown);
    news.ended_alarms = std::move(changes.ended);
}

void BedAlarms::clear(BedNews& news) {
    keep({.ended = board_.clear()}, news);
    forget_signal();
}

void BedAlarms::acknowledge(double now_s, int64_t last_id) {
    for (const Alarm& alarm : board_.showing()) {
        if (alarm.id <= last_id && alarm.kind == AlarmKind::recording_stopped) technical_.acknowledge();
        if (alarm.acknowledged_s || alarm.id > last_id) continue;
        write_note_("acknowledged", std::string(alarm_info(alarm.kind).title));
        history_.acknowledge(alarm);
    }
    board_.acknowledge(now_s, last_id);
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
