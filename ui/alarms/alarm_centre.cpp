#include "ui/alarms/alarm_centre.h"

#include <fmt/core.h>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int low_battery_percent = 15;

AlarmLimits remembered_limits(const QSettings& settings) {
    AlarmLimits limits;
    const auto number = [&](const char* key, double usual, double lowest, double highest) {
        const double value = settings.value(key, usual).toDouble();
        return value >= lowest && value <= highest ? value : usual;
    };
    const auto low =
        static_cast<int>(number("alarms/low_bpm", limits.low_bpm, AlarmLimits::lowest_bpm, AlarmLimits::highest_bpm));
    const auto high =
        static_cast<int>(number("alarms/high_bpm", limits.high_bpm, AlarmLimits::lowest_bpm, AlarmLimits::highest_bpm));
    if (low < high) limits = {low, high};
    limits.pause_s =
        number("alarms/pause_s", limits.pause_s, AlarmLimits::shortest_pause_s, AlarmLimits::longest_pause_s);
    limits.watches_atria = settings.value("alarms/atria", true).toBool();
    return limits;
}

bool is_lost(const OpenSource& source) {
    const LinkState state = source.status.state;
    const bool is_down = state == LinkState::silent || state == LinkState::lost || state == LinkState::failed ||
                         state == LinkState::unreadable || state == LinkState::connecting ||
                         state == LinkState::waiting;
    return source.spec.protocol().has_link() && source.status.samples > 0 && is_down;
}

}  // namespace

AlarmCentre::AlarmCentre(Session& session, QObject* parent) : QObject(parent), session_(session) {
    clock_.start();
    conditions_.limits = remembered_limits(session.settings());
    connect(&session, &Session::status_changed, this, &AlarmCentre::judge);
    connect(&session, &Session::frame, this, [this](const std::vector<StreamNews>& news) {
        for (const StreamNews& one : news) {
            if (one.stream->capture_samples > 0) continue;
            for (const Event& event : one.update.events) conditions_.add(event);
        }
    });
}

void AlarmCentre::set_limits(const AlarmLimits& limits) {
    conditions_.limits = limits;
    QSettings& settings = session_.settings();
    settings.setValue("alarms/low_bpm", limits.low_bpm);
    settings.setValue("alarms/high_bpm", limits.high_bpm);
    settings.setValue("alarms/pause_s", limits.pause_s);
    settings.setValue("alarms/atria", limits.watches_atria);
    emit limits_changed();
}

void AlarmCentre::judge() {
    const std::vector<Readings>& streams = session_.live_readings();
    std::vector<Condition> conditions =
        conditions_.take(streams, streams.empty() ? std::nullopt : session_.readings().heart_rate_bpm, now_s());
    add_technical(conditions);
    const AlarmBoard::Changes changes = board_.update(conditions, now_s());
    for (const Alarm& alarm : changes.raised) {
        session_.acquisition().note("alarm", alarm.text());
        add_entry({.alarm_id = alarm.id, .text = qstring(alarm.text()), .priority = alarm.priority()});
    }
    for (const Alarm& alarm : changes.ended) {
        session_.acquisition().note("alarm-end", std::string(alarm_info(alarm.kind).title));
        if (HistoryEntry* entry = entry_of(alarm)) entry->lasted_s = alarm.present_s - alarm.raised_s;
    }
    bool has_grown = false;
    for (HistoryEntry& entry : history_) {
        for (Excerpt& excerpt : entry.strip) has_grown |= traces_->extend(excerpt);
    }
    if (has_grown || !changes.raised.empty() || !changes.ended.empty()) emit history_changed();
    emit changed();
}

void AlarmCentre::add_technical(std::vector<Condition>& conditions) {
    const auto add = [&](AlarmKind kind, const std::string& detail) {
        const auto known = std::ranges::find(conditions, kind, &Condition::kind);
        if (known == conditions.end()) return conditions.push_back({kind, detail});
        if (!detail.empty()) known->detail += (known->detail.empty() ? "" : ", ") + detail;
    };
    for (const OpenSource& source : session_.sources()) {
        const std::string name = source.name.toStdString();
        const std::optional<int> battery = source.status.device.battery_percent;
        if (is_lost(source)) add(AlarmKind::link_lost, name);
        if (source.status.state == LinkState::lead_off)
            add(AlarmKind::lead_off, session_.sources().size() > 1 ? name : "");
        if (battery && *battery <= low_battery_percent)
            add(AlarmKind::battery_low, fmt::format("{} {}%", name, *battery));
    }

    // Nothing puts a failed recording right, so its alarm lasts until it is acknowledged.
    const RecordingStatus recording = session_.acquisition().status().recording;
    if (!recording.problem.empty() && recording.problem != acknowledged_problem_)
        add(AlarmKind::recording_stopped, recording.problem.substr(recording.problem.rfind(": ") + 2));
}

void AlarmCentre::acknowledge() {
    for (const Alarm& alarm : board_.showing()) {
        if (alarm.acknowledged_s) continue;
        session_.acquisition().note("acknowledged", std::string(alarm_info(alarm.kind).title));
        if (HistoryEntry* entry = entry_of(alarm)) entry->is_acknowledged = true;
        if (alarm.kind == AlarmKind::recording_stopped)
            acknowledged_problem_ = session_.acquisition().status().recording.problem;
    }
    board_.acknowledge(now_s());
    emit history_changed();
    emit changed();
}

void AlarmCentre::toggle_silence() {
    const bool is_silent = silence_left_s() == 0;
    board_.set_silent(is_silent, now_s());
    if (is_silent) session_.acquisition().note("silenced", {});
    emit changed();
}

QString AlarmCentre::mark() {
    QString name = tr("Mark %1").arg(++marks_);
    session_.acquisition().note("mark", name.toStdString());
    traces_->add_mark();
    add_entry({.text = name});
    emit history_changed();
    return name;
}

void AlarmCentre::add_entry(HistoryEntry entry) {
    entry.number = ++entries_;
    entry.time = QDateTime::currentDateTime();
    entry.strip = traces_->excerpts();
    history_.push_front(std::move(entry));
    if (history_.size() > most_strips) history_[most_strips].strip = {};
    if (history_.size() > most_entries) history_.pop_back();
}

HistoryEntry* AlarmCentre::entry_of(const Alarm& alarm) {
    const auto entry = std::ranges::find(history_, alarm.id, &HistoryEntry::alarm_id);
    return entry == history_.end() ? nullptr : &*entry;
}

}  // namespace tactus::ui
