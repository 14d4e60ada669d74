#include "device/network/ward.h"

#include "core/monitor/alarm_board.h"
#include "device/transport/host_clock.h"

namespace tactus {

std::vector<WardState::Named> WardState::alarms_by_urgency() const {
    std::vector<Named> alarms;
    alarms.reserve(own.status.alarms.size());
    for (const WardAlarm& alarm : own.status.alarms) alarms.push_back({&own, &alarm});
    for (const BedReport& bed : beds) {
        for (const WardAlarm& alarm : bed.status.alarms) alarms.push_back({&bed, &alarm});
    }
    std::ranges::stable_sort(alarms, {}, [](const Named& one) {
        const auto* rank = std::ranges::find(alarm_infos, one.alarm->kind, &AlarmInfo::name);
        return std::tuple(one.alarm->is_acknowledged, one.bed->status.is_silenced, one.alarm->priority,
                          one.alarm->state, !one.bed->name.empty(), rank);
    });
    return alarms;
}

WardState Ward::look() {
    const std::scoped_lock lock(mutex_);
    WardState state = collect();
    std::set<AlarmKey> high_alarms;
    for (const auto& [bed, alarm] : state.alarms_by_urgency()) {
        if (alarm->is_acknowledged) break;
        if (!state.sounding && !bed->status.is_silenced) state.sounding = alarm->priority;
        if (alarm->priority == Priority::high) high_alarms.emplace(bed->name, bed->sender, alarm->kind, alarm->id);
    }
    if (!std::ranges::includes(high_alarms_, high_alarms)) silent_until_s_ = 0;
    high_alarms_ = std::move(high_alarms);
    state.silence_left_s = std::max(silent_until_s_ - steady_s(), 0.0);
    if (state.silence_left_s > 0) state.sounding.reset();
    return state;
}

void Ward::toggle_silence() {
    const std::scoped_lock lock(mutex_);
    silent_until_s_ = silent_until_s_ > steady_s() ? 0 : steady_s() + AlarmBoard::silence_s;
}

}  // namespace tactus
