#include "core/monitor/patient_conditions.h"

#include <fmt/core.h>

#include <utility>

namespace tactus {
namespace {

/// A rate must stay outside its limits for this long.
constexpr double patience_s = 3;

/// The extreme alarms keep the distance that they have from the usual limits.
bool is_beyond_limits(AlarmKind kind, const AlarmLimits& limits, std::optional<double> bpm) {
    const RateLimits& usual = limits.patient().limits;
    if (kind == AlarmKind::extreme_tachy && limits.high_bpm > usual.high)
        return bpm && *bpm >= usual.extreme_high + limits.high_bpm - usual.high;
    if (kind == AlarmKind::extreme_brady && limits.low_bpm < usual.low)
        return bpm && *bpm <= usual.extreme_low + limits.low_bpm - usual.low;
    return true;
}

}  // namespace

AlarmLimits AlarmLimits::for_patient(PatientType type) const {
    if (type == patient_type) return *this;
    AlarmLimits limits{.watches_atria = watches_atria, .patient_type = type};
    limits.low_bpm = limits.patient().limits.low;
    limits.high_bpm = limits.patient().limits.high;
    limits.pause_s = limits.scaled_pause_s(limits.pause_s);
    return limits;
}

void PatientConditions::add(const Event& event) {
    if (!event.end_s) begun_.set(event.kind);
    if (event.end_s && event.kind == EventKind::pause) pause_s_ = std::max(pause_s_, *event.end_s - event.start_s);
}

std::vector<Condition> PatientConditions::take(std::span<const Readings> streams, std::optional<double> bpm,
                                               double now_s) {
    const EventKinds begun = std::exchange(begun_, {});
    const auto shows = [&](EventKind kind) {
        return begun.has(kind) || std::ranges::any_of(streams, [&](const Readings& r) { return r.events.has(kind); });
    };

    // A heart that still beats for another sensor has not stopped.
    const bool beats_elsewhere = streams.size() > 1 && std::ranges::any_of(streams, [](const Readings& r) {
                                     return r.heart_rate_bpm && !r.events.has(EventKind::asystole);
                                 });
    const bool is_ventricular = shows(EventKind::vf) || shows(EventKind::vt);
    std::vector<Condition> conditions;
    for (size_t i = 0; i < alarm_infos.size(); ++i) {
        const auto kind = static_cast<AlarmKind>(i);
        if (!alarm_infos[i].event || !shows(*alarm_infos[i].event)) continue;
        if ((kind == AlarmKind::af || kind == AlarmKind::flutter) && !limits.watches_atria) continue;
        if ((kind == AlarmKind::extreme_tachy && is_ventricular) || !is_beyond_limits(kind, limits, bpm)) continue;
        if (kind == AlarmKind::asystole && beats_elsewhere) {
            conditions.emplace_back(Condition{AlarmKind::lead_off}).detail = "one sensor shows no beats";
        } else {
            conditions.push_back({kind});
        }
    }
    const bool is_grave = !conditions.empty() && alarm_info(conditions[0].kind).priority == Priority::high;
    if (const double pause_s = std::exchange(pause_s_, 0); pause_s >= limits.pause_s && !is_grave)
        conditions.push_back({AlarmKind::pause, fmt::format("{:.{}f} s", pause_s, pause_s < 1 ? 2 : 1)});

    const int64_t shown = bpm ? std::llround(*bpm) : limits.low_bpm;
    if (shown >= limits.low_bpm && shown <= limits.high_bpm) within_limits_s_ = now_s;
    if (now_s - within_limits_s_ < patience_s || is_grave) return conditions;
    conditions.push_back(shown < limits.low_bpm
                             ? Condition{AlarmKind::rate_low, fmt::format("{} < {}", shown, limits.low_bpm)}
                             : Condition{AlarmKind::rate_high, fmt::format("{} > {}", shown, limits.high_bpm)});
    return conditions;
}

}  // namespace tactus
