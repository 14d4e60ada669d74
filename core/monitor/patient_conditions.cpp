#include "core/monitor/patient_conditions.h"

#include <fmt/core.h>

#include <utility>

namespace tactus {
namespace {

using enum AlarmKind;

/// A pulse is the heart's, and not a tremor's or a pump's, if it is this close to the ECG's last rate.
constexpr double same_rate_share = 0.2;

/// A rate that is derived from the ECG can follow another slow rhythm for a minute, as it does in healthy people.
constexpr double least_derived_delay_s = 120;

/// The extreme alarms keep the distance that they have from the usual limits.
bool is_beyond_limits(AlarmKind kind, const AlarmLimits& limits, std::optional<double> bpm) {
    const RateLimits& usual = limits.patient().limits;
    if (kind == extreme_tachy && limits[rate_high].limit > usual.high)
        return bpm && *bpm >= usual.extreme_high + limits[rate_high].limit - usual.high;
    if (kind == extreme_brady && limits[rate_low].limit < usual.low)
        return bpm && *bpm <= usual.extreme_low + limits[rate_low].limit - usual.low;
    return true;
}

/// Whether the graver alarm says all that the lesser would.
bool covers(AlarmKind graver, AlarmKind lesser) {
    const auto is_one_of = [graver](auto... kinds) { return ((graver == kinds) || ...); };
    switch (lesser) {
        case extreme_tachy:
        case v_run:
        case couplet:
        case r_on_t:
        case bigeminy:
        case trigeminy:
        case pvcs:
            return is_one_of(vf, vt);
        case pause:
        case rate_low:
        case rate_high:
            return graver <= extreme_tachy;
        case pulse_low:
            return is_one_of(asystole, vf, extreme_brady, rate_low);
        case pulse_high:
            return is_one_of(vf, vt, extreme_tachy, rate_high);
        case breaths_low:
            return graver == apnoea;
        default:
            return false;
    }
}

}  // namespace

void PatientConditions::add(const Event& event) {
    if (!event.end_s) begun_.set(event.kind);
    if (event.end_s && event.kind == EventKind::pause) pause_s_ = std::max(pause_s_, *event.end_s - event.start_s);
}

std::vector<Condition> PatientConditions::take(std::span<const Readings> streams, std::optional<double> bpm,
                                               double now_s, const Readings& shown) {
    std::vector<Condition> conditions;
    add_events(streams, bpm, conditions);
    add_numbers(bpm, shown, now_s, conditions);
    if (bpm) last_bpm_ = bpm;
    check_asystole(streams, shown, conditions);
    apply_rules(shown, now_s, conditions);
    return conditions;
}

void PatientConditions::start_afresh(double now_s) {
    const AlarmLimits kept = limits;
    *this = {};
    limits = kept;
    absent_s_.fill(now_s);
}

void PatientConditions::add_events(std::span<const Readings> streams, std::optional<double> bpm,
                                   std::vector<Condition>& conditions) {
    const EventKinds begun = std::exchange(begun_, {});
    const auto shows = [&](EventKind kind) {
        return begun.has(kind) || std::ranges::any_of(streams, [&](const Readings& r) { return r.events.has(kind); });
    };
    for (size_t i = 0; i < alarm_infos.size(); ++i) {
        const auto kind = static_cast<AlarmKind>(i);
        if (alarm_infos[i].event && shows(*alarm_infos[i].event) && is_beyond_limits(kind, limits, bpm))
            conditions.push_back({kind});
    }
    if (const double pause_s = std::exchange(pause_s_, 0); pause_s >= limits[pause].limit)
        conditions.push_back({pause, fmt::format("{:.{}f} s", pause_s, pause_s < 1 ? 2 : 1)});
}

/// Numbers are held against their limits as they are rounded on the screen.
void PatientConditions::add_numbers(std::optional<double> bpm, const Readings& shown, double now_s,
                                    std::vector<Condition>& conditions) {
    const auto check = [&](AlarmKind kind, std::optional<double> value, char side, std::string_view remark = {}) {
        const double limit = limits[kind].limit;
        if (value && (side == '<' ? std::round(*value) < limit : std::round(*value) > limit))
            conditions.push_back({kind, fmt::format("{} {} {}{}", std::llround(*value), side, limit, remark)});
    };
    const std::string_view origin = shown.is_breathing_derived ? ", from the ECG" : "";
    check(rate_low, bpm, '<');
    check(rate_high, bpm, '>');
    check(pvcs, shown.pvcs_per_min, '>');
    check(long_qtc, shown.intervals.qtc_ms, '>');
    check(pulse_low, shown.pulse_bpm, '<');
    check(pulse_high, shown.pulse_bpm, '>');
    check(breaths_low, shown.breaths_per_min, '<', origin);
    check(breaths_high, shown.breaths_per_min, '>', origin);
    if (shown.since_breath_s >= limits[apnoea].limit)
        conditions.push_back({apnoea, fmt::format("{:.0f} s", std::floor(*shown.since_breath_s))});

    const auto shift = shown.average ? st_shift_.follow(shown.average->st_levels, now_s) : std::nullopt;
    if (shift && std::abs(shift->millivolts) >= limits[st_shift].limit)
        conditions.push_back({st_shift, fmt::format("{:+.2f} mV on {}", shift->millivolts, shift->lead)});
}

/// A heart that still beats for another sensor has not stopped.
void PatientConditions::check_asystole(std::span<const Readings> streams, const Readings& shown,
                                       std::vector<Condition>& conditions) {
    const bool beats_elsewhere = streams.size() > 1 && std::ranges::any_of(streams, [](const Readings& r) {
                                     return r.heart_rate_bpm && !r.events.has(EventKind::asystole);
                                 });
    const bool pulse_goes_on = shown.steady_pulse_bpm && last_bpm_ &&
                               std::abs(*shown.steady_pulse_bpm - *last_bpm_) <= same_rate_share * *last_bpm_;
    const auto found = std::ranges::find(conditions, asystole, &Condition::kind);
    is_asystole_refuted_ = found != conditions.end() && (beats_elsewhere || pulse_goes_on);
    if (is_asystole_refuted_)
        *found = {lead_off, beats_elsewhere ? "one sensor shows no beats" : "no beats, but the pulse goes on"};
}

void PatientConditions::apply_rules(const Readings& shown, double now_s, std::vector<Condition>& conditions) {
    for (const RuleInfo& info : rule_infos()) {
        const AlarmRule& rule = limits[info.kind];
        double& absent_s = absent_s_.at(static_cast<size_t>(info.kind));
        const auto found = std::ranges::find(conditions, info.kind, &Condition::kind);
        const bool is_derived = info.watched == Watched::breathing && shown.is_breathing_derived;
        const double delay_s = std::max(rule.delay_s, is_derived ? least_derived_delay_s : 0);
        if (found == conditions.end()) {
            absent_s = now_s;
        } else if (!rule.is_on || (delay_s > 0 && now_s - absent_s < delay_s)) {
            conditions.erase(found);
        } else {
            found->set_priority = rule.priority;
        }
    }
    const std::vector<Condition> all = conditions;
    std::erase_if(conditions, [&](const Condition& lesser) {
        return std::ranges::any_of(all, [&](const Condition& graver) {
            return graver.priority() <= lesser.priority() && covers(graver.kind, lesser.kind);
        });
    });
    std::ranges::stable_sort(conditions, {}, &Condition::kind);
}

}  // namespace tactus
