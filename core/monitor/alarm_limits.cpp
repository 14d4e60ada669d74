#include "core/monitor/alarm_limits.h"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

constexpr double lowest_limit_bpm = 20;

/// So far under the highest rate that is shown, that a rate over the limit can be seen.
constexpr double headroom_bpm = 20;

struct Breathing {
    double low, high, highest;  ///< breaths a minute
    double shortest_apnoea_s, apnoea_s;
};

/// By patient type. The limits lie a little outside the resting range, and 20 s is the usual definition of an apnoea.
constexpr std::array<Breathing, patient_types.size()> breathing_by_type{
    {{8, 30, 70, 10, 20}, {12, 45, 90, 10, 20}, {20, 70, 110, 10, 20}, {50, 150, 250, 3, 5}, {80, 250, 350, 3, 5}}};

const Breathing& breathing_of(PatientType type) {
    return breathing_by_type.at(static_cast<size_t>(type));
}

template <int RateLimits::*usual>
LimitRange rate_range(PatientType type) {
    const PatientInfo& patient = patient_info(type);
    return {lowest_limit_bpm, 1.0 * (patient.limits.*usual), patient.highest_bpm - headroom_bpm, 5, 0, "/min"};
}

template <double Breathing::*usual>
LimitRange breaths_range(PatientType type) {
    return {2, breathing_of(type).*usual, breathing_of(type).highest, 1, 0, "/min"};
}

LimitRange apnoea_range(PatientType type) {
    return {breathing_of(type).shortest_apnoea_s, breathing_of(type).apnoea_s, 60, 5, 0, "s"};
}

LimitRange pause_range(PatientType type) {
    const auto scaled = [&](double adult_s) {
        return std::ceil(100 * adult_s / patient_info(type).speed - 1e-6) / 100;
    };
    return {scaled(shortest_pause_limit_s), scaled(2), scaled(longest_pause_limit_s), 0.1, 2, "s"};
}

LimitRange pvcs_range(PatientType /*type*/) {
    return {1, 10, 99, 1, 0, "/min"};
}

/// Twice the shift that counts as ischaemic, since a change of posture can give half as much.
LimitRange st_range(PatientType /*type*/) {
    return {0.05, 0.2, 2, 0.05, 2, "mV"};
}

/// Over 500 ms the risk of torsade de pointes rises steeply.
LimitRange qtc_range(PatientType /*type*/) {
    return {400, 500, 800, 10, 0, "ms"};
}

/// The delays outlast what a number does by itself: a few beats for a rate, a few breaths, and a minute for a slow
/// measurement. The alarms that are off would sound for single beats, many times an hour.
constexpr auto rules = [] {
    using enum AlarmKind;
    using W = Watched;
    return std::array<RuleInfo, patient_alarm_count>{{
        {asystole, "asystole", W::heart_rate, "No beat for 4 s"},
        {vf, "vf", W::heart_rate, "Waves without beats"},
        {vt, "vt", W::heart_rate, "Five ventricular beats in a row, at 100 or more"},
        {extreme_brady, "extreme-brady", W::heart_rate, "A heart rate far under the low limit"},
        {extreme_tachy, "extreme-tachy", W::heart_rate, "A heart rate far over the high limit"},
        {rate_low, "hr-low", W::heart_rate, "A heart rate under the limit", 3, rate_range<&RateLimits::low>},
        {rate_high, "hr-high", W::heart_rate, "A heart rate over the limit", 3, rate_range<&RateLimits::high>},
        {pause, "pause", W::heart_rate, "No beat for as long as the limit", 0, pause_range},
        {af, "af", W::rhythm, "Irregular beats without P waves"},
        {flutter, "flutter", W::rhythm, "An unbroken atrial wave of 230 to 350"},
        {svt, "svt", W::rhythm, "Three early beats in a row, at 150 or more"},
        {block2, "block2", W::rhythm, "P waves that are now and then not conducted"},
        {block3, "block3", W::rhythm, "P waves that are never conducted"},
        {no_capture, "no-capture", W::rhythm, "A pacemaker's spike that no beat follows"},
        {pvcs, "pvcs", W::pvcs, "Too many ventricular beats in the last minute", 0, pvcs_range},
        {v_run, "v-run", W::rhythm, "Three or more ventricular beats in a row"},
        {bigeminy, "bigeminy", W::rhythm, "Every second beat is ventricular"},
        {trigeminy, "trigeminy", W::rhythm, "Every third beat is ventricular"},
        {couplet, "couplet", W::rhythm, "Two ventricular beats in a row", 0, nullptr, false},
        {r_on_t, "r-on-t", W::rhythm, "A ventricular beat on the T wave before it", 0, nullptr, false},
        {st_shift, "st-shift", W::st, "A lead's ST level is this far from its first", 60, st_range},
        {long_qtc, "long-qtc", W::qtc, "A QTc over the limit", 60, qtc_range},
        {pulse_low, "pulse-low", W::pulse, "A pulse under the limit", 10, rate_range<&RateLimits::low>},
        {pulse_high, "pulse-high", W::pulse, "A pulse over the limit", 10, rate_range<&RateLimits::high>},
        {breaths_low, "breaths-low", W::breathing, "Breathing under the limit", 30, breaths_range<&Breathing::low>},
        {breaths_high, "breaths-high", W::breathing, "Breathing over the limit", 30, breaths_range<&Breathing::high>},
        {apnoea, "apnoea", W::breathing, "No breath on a belt for as long as the limit", 0, apnoea_range},
    }};
}();

}  // namespace

std::span<const RuleInfo> rule_infos() {
    return rules;
}

const RuleInfo& rule_info(AlarmKind kind) {
    return rules.at(std::ranges::find(rules, kind, &RuleInfo::kind) - rules.begin());
}

AlarmLimits::AlarmLimits(PatientType type) : patient_type_(type) {
    for (const RuleInfo& info : rules) {
        rules_.at(static_cast<size_t>(info.kind)) = {info.is_on_at_first, alarm_info(info.kind).priority,
                                                     info.usual_delay_s, info.range ? info.range(type).usual : 0};
    }
}

void AlarmLimits::set(AlarmKind kind, AlarmRule rule) {
    const RuleInfo& info = rule_info(kind);
    if (info.is_fixed()) return;
    const LimitRange range = info.range ? info.range(patient_type_) : LimitRange();
    rule.limit = std::clamp(rule.limit, range.lowest, range.highest);
    rule.delay_s = info.has_delay() ? std::clamp(rule.delay_s, 0.0, longest_alarm_delay_s) : 0;
    rule.priority = std::min(rule.priority, Priority::medium);
    rules_.at(static_cast<size_t>(kind)) = rule;
}

void AlarmLimits::set_limit(AlarmKind kind, double limit) {
    AlarmRule rule = (*this)[kind];
    rule.limit = limit;
    set(kind, rule);
}

void AlarmLimits::switch_to(AlarmKind kind, bool is_on) {
    AlarmRule rule = (*this)[kind];
    rule.is_on = is_on;
    set(kind, rule);
}

AlarmLimits AlarmLimits::for_patient(PatientType type) const {
    if (type == patient_type_) return *this;
    AlarmLimits limits = *this;
    limits.patient_type_ = type;
    for (const RuleInfo& info : rules) {
        if (info.range) limits.set_limit(info.kind, info.range(type).usual);
    }
    return limits;
}

std::vector<AlarmProfile> built_in_profiles() {
    using enum AlarmKind;

    // A young adult reaches 190 and breathes 50 times a minute, and then no correction of QT holds.
    AlarmLimits exercise;
    for (const AlarmKind kind : {rate_high, pulse_high}) exercise.set_limit(kind, 190);
    exercise.set_limit(breaths_high, 60);
    exercise.switch_to(long_qtc, false);

    // A healthy sleeper's heart slows to 40 and may pause for over 2 s.
    AlarmLimits sleep;
    for (const AlarmKind kind : {rate_low, pulse_low}) sleep.set_limit(kind, 40);
    sleep.set_limit(pause, longest_pause_limit_s);
    sleep.set_limit(breaths_low, 6);
    return {{"rest", {}}, {"exercise", exercise}, {"sleep", sleep}, {"infant", AlarmLimits(PatientType::infant)}};
}

}  // namespace tactus
