#include "core/monitor/alarm_board.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace tactus {

AlarmBoard::Changes AlarmBoard::update(std::span<const Condition> conditions, double now_s, Sight sight) {
    if (sight != Sight::rhythm) without_rhythm_s_ = now_s;
    Changes changes;
    for (const Condition& condition : conditions) {
        const auto known = std::ranges::find(alarms_, condition.kind, &Alarm::kind);
        const bool goes_on = known != alarms_.end() && !known->is_over && !known->is_unknown;
        if (goes_on && known->priority() == condition.priority()) {
            known->present_s = now_s;
            known->detail = condition.detail;
            continue;
        }

        // One that has been given another priority is raised anew.
        if (goes_on) changes.ended.push_back(*known);
        if (known != alarms_.end()) alarms_.erase(known);
        changes.raised.push_back(alarms_.emplace_back(Alarm{condition, ++last_id_, now_s, now_s}));
        if (alarms_.back().priority() == Priority::high) silent_until_s_ = 0;
    }
    const bool fibrillates = std::ranges::count(conditions, AlarmKind::vf, &Condition::kind) > 0;
    for (Alarm& alarm : alarms_) {
        // Fibrillation often begins as a tachycardia, which then needs no alarm of its own.
        const bool is_superseded = fibrillates && alarm.kind == AlarmKind::vt && alarm.present_s < now_s;
        if (is_superseded) alarm.acknowledged_s = now_s;

        const bool could_go_on = alarm.priority() != Priority::technical && !is_momentary(alarm.kind);
        if (could_go_on && sight < Sight::signal && alarm.present_s < now_s && !alarm.is_over &&
            !std::exchange(alarm.is_unknown, true))
            changes.unknown.push_back(alarm);
        if (!alarm.is_over && (is_superseded || has_ended(alarm, now_s, sight))) {
            alarm.is_over = true;
            changes.ended.push_back(alarm);
        }
        const bool is_due_again = alarm.priority() == Priority::high && alarm.present_s == now_s &&
                                  now_s - alarm.acknowledged_s.value_or(now_s) >= silence_s;
        if (is_due_again) alarm.acknowledged_s.reset();
    }
    tidy();
    return changes;
}

bool AlarmBoard::has_ended(const Alarm& alarm, double now_s, Sight sight) const {
    if (!alarm.is_unknown) return now_s - alarm.present_s >= lingering_s;
    return sight == Sight::no_source ? alarm.acknowledged_s.has_value() : now_s - without_rhythm_s_ >= lingering_s;
}

void AlarmBoard::acknowledge(double now_s, int64_t last_id) {
    for (Alarm& alarm : alarms_) {
        if (alarm.id <= last_id) alarm.acknowledged_s = alarm.acknowledged_s.value_or(now_s);
    }
    tidy();
}

std::vector<Alarm> AlarmBoard::clear() {
    silent_until_s_ = 0;
    std::erase_if(alarms_, [](const Alarm& alarm) { return alarm.is_over; });
    return std::exchange(alarms_, {});
}

void AlarmBoard::tidy() {
    std::erase_if(alarms_,
                  [](const Alarm& a) { return a.is_over && (a.acknowledged_s || a.priority() != Priority::high); });
    std::ranges::sort(alarms_, {}, [](const Alarm& a) { return std::tuple(a.priority(), -a.present_s, a.kind); });
}

std::optional<Priority> AlarmBoard::sounding(double now_s) const {
    const auto alarm = std::ranges::find_if(alarms_, [](const Alarm& a) { return !a.acknowledged_s; });
    if (alarm == alarms_.end() || silence_left_s(now_s) > 0) return std::nullopt;
    return alarm->priority();
}

}  // namespace tactus
