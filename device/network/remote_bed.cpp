#include "device/network/remote_bed.h"

namespace tactus {
namespace {

using Type = BedMessage::Type;

constexpr size_t most_senders = 4;
constexpr size_t most_alarms = 64;

/// A bed holds its backlog for half of this. After it, the status alone is believed.
constexpr double longest_backlog_s = 5;

constexpr std::string_view link_lost_kind = alarm_info(AlarmKind::link_lost).name;

}  // namespace

RemoteBed::Sender& RemoteBed::sender_of(const BedMessage& message) {
    if (const auto known = std::ranges::find(senders_, message.sender, &Sender::id); known != senders_.end())
        return *known;
    if (senders_.size() == most_senders) senders_.erase(std::ranges::min_element(senders_, {}, &Sender::heard_s));
    return senders_.emplace_back(Sender{message.sender});
}

const RemoteBed::Sender& RemoteBed::newest() const {
    return *std::ranges::max_element(senders_, {}, &Sender::heard_s);
}

/// A bed that is started again is another sender too, but then the first is not heard after the second.
void RemoteBed::hear(Sender& sender, const BedMessage& message, double now_s, Lines& lines) {
    if (&sender != &newest() || !sender.first_s) waves_.clear();
    if (sender.first_s && &sender != &newest() && now_s - newest().heard_s < lost_after_s) twins_s_ = now_s;
    if (is_lost(now_s) || !sender.first_s) {
        quieted_.clear();
        sender.caught_up_s = now_s;
    }
    sender.first_s = sender.first_s.value_or(now_s);
    sender.heard_s = heard_s_ = now_s;
    sender.time_s = message.time_s;
    if (const auto lost = told_.find(std::string(link_lost_kind)); lost != told_.end() && lost->second.is_stations) {
        WardAlarm over = lost->second;
        over.state = AlarmState::off;
        tell(over, head(now_s), lines);
    }
}

void RemoteBed::take_alarm(Sender& sender, const BedMessage& message, Lines& lines) {
    const WardAlarm& alarm = message.alarm;
    const bool is_numbered = message.sequence > 0;
    sender.alarm_sequence = std::max(sender.alarm_sequence, message.sequence);
    if (!is_numbered || message.sequence > sender.status_sequence) {
        std::vector<WardAlarm>& alarms = sender.status.alarms;
        std::erase_if(alarms, [&](const WardAlarm& one) { return one.kind == alarm.kind; });
        const bool is_latched = alarm.priority == Priority::high && !message.is_retained;
        if ((alarm.state != AlarmState::off || is_latched) && alarms.size() < most_alarms) alarms.push_back(alarm);
    }

    // A stored one is told once it is known whether its bed is still there.
    if (message.is_retained || (is_numbered && message.sequence <= sender.printed_sequence)) return;
    sender.printed_sequence = message.sequence;
    tell(alarm, {name_, message.time_s}, lines);
}

void RemoteBed::take(const BedMessage& message, double now_s, Lines& lines) {
    Sender& sender = sender_of(message);
    const LineHead its{name_, message.time_s};

    // An alarm may have waited in the broker, and so is no sign of life.
    if (message.type == Type::alarm) return take_alarm(sender, message, lines);
    if (!message.is_retained) hear(sender, message, now_s, lines);
    if (message.type == Type::status && message.sequence >= sender.alarm_sequence) {
        sender.status = message.status;
        sender.status_sequence = message.sequence;
    }
    if (message.is_retained || has_twins(now_s)) return;
    if (message.type == Type::waveform) waves_.add(message.wave, now_s);
    if (message.type == Type::beat) lines.push_back(beat_line(its, message.text[0]));
    if (message.type == Type::phase) lines.push_back(phase_line(its, message.text));
    if (message.type != Type::readings) return;
    sender.readings = message.readings;
    sender.readings_s = now_s;
    has_told_numbers_ = true;
    lines.push_back(readings_line(its, sender.readings, sender.status.alarms));
}

WardAlarm RemoteBed::lost_alarm() const {
    return stations_alarm(AlarmKind::link_lost,
                          newest().status.is_closed ? "the bed was closed" : "no news from the bed");
}

/// Those of twins are all kept, since either may be in danger.
std::vector<WardAlarm> RemoteBed::alarms(double now_s) const {
    std::vector<WardAlarm> alarms;
    const bool is_known = newest().first_s && !is_lost(now_s) && !newest().status.is_closed;
    if (is_lost(now_s)) alarms.push_back(lost_alarm());
    if (has_twins(now_s)) alarms.push_back(stations_alarm(AlarmKind::duplicate_bed, {}));
    for (const Sender& sender : senders_) {
        if (&sender != &newest() && newest().first_s && !(has_twins(now_s) && sender.first_s)) continue;
        for (WardAlarm alarm : sender.status.alarms) {
            if (!is_known && alarm.state == AlarmState::on) alarm.state = AlarmState::unknown;
            const auto same = std::ranges::find(alarms, alarm.kind, &WardAlarm::kind);
            if (same == alarms.end()) {
                alarms.push_back(std::move(alarm));
            } else if (alarm.state < same->state) {
                *same = std::move(alarm);
            }
        }
    }
    std::ranges::stable_sort(alarms, {},
                             [](const WardAlarm& alarm) { return std::tuple(alarm.priority, alarm.state); });
    return alarms;
}

LineHead RemoteBed::head(double now_s) const {
    return {name_, newest().time_s + now_s - heard_s_};
}

void RemoteBed::tell(const WardAlarm& alarm, LineHead head, Lines& lines) {
    const auto told = told_.find(alarm.kind);
    if (told != told_.end() && told->second.state == alarm.state && told->second.priority == alarm.priority &&
        (told->second.is_stations || !alarm.is_stations))
        return;
    lines.push_back(alarm_line(head, alarm));
    if (told != told_.end()) told_.erase(told);
    if (alarm.state != AlarmState::off && told_.size() < most_senders * most_alarms) told_[alarm.kind] = alarm;
}

void RemoteBed::tell_differences(double now_s, Lines& lines) {
    std::vector<WardAlarm> running = alarms(now_s);
    std::erase_if(running, [](const WardAlarm& alarm) { return alarm.state == AlarmState::off; });
    for (auto [kind, alarm] : std::map(told_)) {
        alarm.state = AlarmState::off;
        if (std::ranges::count(running, kind, &WardAlarm::kind) == 0) tell(alarm, head(now_s), lines);
    }
    for (const WardAlarm& alarm : running) tell(alarm, head(now_s), lines);
}

void RemoteBed::pass_time(double now_s, Lines& lines) {
    bool awaits_backlog = false;
    for (Sender& sender : senders_) {
        if (sender.alarm_sequence >= sender.status_sequence) sender.caught_up_s = now_s;
        awaits_backlog |=
            sender.alarm_sequence < sender.status_sequence && now_s - sender.caught_up_s < longest_backlog_s;
    }
    if ((is_lost(now_s) || newest().first_s) && !awaits_backlog) tell_differences(now_s, lines);
    if (is_lost(now_s)) tell(lost_alarm(), head(now_s), lines);
    if ((now_s - newest().readings_s > stale_news_s || has_twins(now_s)) && std::exchange(has_told_numbers_, false))
        lines.push_back(readings_line(head(now_s), {}, alarms(now_s)));
    if (has_twins(now_s)) waves_.clear();

    // What has been quieted must sound again if it ends and comes back.
    if (quieted_.empty()) return;
    const std::vector<WardAlarm> shown = alarms(now_s);
    std::erase_if(quieted_, [&](const AlarmKey& key) {
        return std::ranges::none_of(
            shown, [&](const WardAlarm& alarm) { return key == AlarmKey(alarm.kind, alarm.id, alarm.state); });
    });
}

BedReport RemoteBed::report(double now_s) const {
    const Sender& sender = newest();
    const bool is_live = now_s - sender.heard_s <= stale_news_s && !has_twins(now_s) && !sender.status.is_closed;
    BedReport report{.name = name_, .sender = sender.id, .is_lost = is_lost(now_s)};
    if (is_live && now_s - sender.readings_s <= stale_news_s) report.readings = sender.readings;
    if (is_live) report.status = sender.status;
    report.status.is_closed = sender.status.is_closed;
    report.status.alarms = alarms(now_s);
    std::erase_if(report.status.alarms, [&](const WardAlarm& alarm) {
        return alarm.state == AlarmState::off && quieted_.contains({alarm.kind, alarm.id, alarm.state});
    });
    for (WardAlarm& alarm : report.status.alarms)
        alarm.is_acknowledged |= quieted_.contains({alarm.kind, alarm.id, alarm.state});
    return report;
}

bool RemoteBed::acknowledge(const BedReport& seen, double now_s) {
    if (seen.sender != newest().id) return false;
    for (const WardAlarm& alarm : seen.status.alarms) {
        if (alarm.is_stations || alarm.state == AlarmState::off || (seen.is_lost && is_lost(now_s)))
            quieted_.emplace(alarm.kind, alarm.id, alarm.state);
    }
    is_dismissed_ = seen.is_lost && is_lost(now_s) && (newest().status.is_closed || !newest().first_s);
    return report(now_s).status.may_acknowledge;
}

}  // namespace tactus
