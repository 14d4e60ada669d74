#include "core/monitor/alarm_board.h"

#include <algorithm>
#include <tuple>

namespace tactus {

AlarmBoard::Changes AlarmBoard::update(std::span<const Condition> conditions, double now_s) {
    Changes changes;
    for (const Condition& condition : conditions) {
        const auto known = std::ranges::find(alarms_, condition.kind, &Alarm::kind);
        if (known != alarms_.end() && !known->is_over) {
            known->present_s = now_s;
            known->detail = condition.detail;
            continue;
        }
        if (known != alarms_.end()) alarms_.erase(known);
        changes.raised.push_back(alarms_.emplace_back(Alarm{condition, ++last_id_, now_s, now_s}));
        if (alarms_.back().priority() == Priority::high) silent_until_s_ = 0;
    }
    const bool fibrillates = std::ranges::count(conditions, AlarmKind::vf, &Condition::kind) > 0;
    for (Alarm& alarm : alarms_) {
        // Fibrillation often begins as a tachycardia, which then needs no alarm of its own.
        const bool is_superseded = fibrillates && alarm.kind == AlarmKind::vt && alarm.present_s < now_s;
        if (is_superseded) alarm.acknowledged_s = now_s;
        if (!alarm.is_over && (is_superseded || now_s - alarm.present_s >= lingering_s)) {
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

void AlarmBoard::acknowledge(double now_s) {
    for (Alarm& alarm : alarms_) alarm.acknowledged_s = alarm.acknowledged_s.value_or(now_s);
    tidy();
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
