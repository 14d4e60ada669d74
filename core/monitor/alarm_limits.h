// How each of the patient's alarms is set: on or off, its limit, its delay and its priority.
#pragma once

#include <span>
#include <vector>

#include "core/monitor/alarm.h"
#include "core/signal/patient_type.h"

namespace tactus {

/// The pauses that an adult's limit may be set to. A faster heart's are shorter in proportion.
inline constexpr double shortest_pause_limit_s = 1.5;
inline constexpr double longest_pause_limit_s = 3;

inline constexpr double longest_alarm_delay_s = 300;

struct AlarmRule {
    bool is_on = true;
    Priority priority = Priority::medium;  ///< high or medium
    double delay_s = 0;                    ///< how long its condition must hold
    double limit = 0;                      ///< 0 where it has none

    bool operator==(const AlarmRule&) const = default;
};

struct LimitRange {
    double lowest = 0;
    double usual = 0;
    double highest = 0;
    double step = 1;
    int decimals = 0;
    std::string_view unit;
};

/// The number on the screen that an alarm is about.
enum class Watched : uint8_t { heart_rate, rhythm, pvcs, st, qtc, pulse, breathing };

/// The window's form, `--limit` and the settings file all come from this.
struct RuleInfo {
    AlarmKind kind;
    std::string_view name;  ///< as in `--limit`
    Watched watched;
    std::string_view meaning;
    double usual_delay_s = 0;
    LimitRange (*range)(PatientType) = nullptr;  ///< null where it has no limit
    bool is_on_at_first = true;

    /// It cannot be switched off, delayed or lowered.
    bool is_fixed() const { return kind == AlarmKind::asystole || kind == AlarmKind::vf; }
    bool has_delay() const { return !is_fixed() && !is_momentary(kind); }
};

/// One for each of the patient's alarms, in the order in which a form lists them.
std::span<const RuleInfo> rule_infos();

/// Not for a technical alarm.
const RuleInfo& rule_info(AlarmKind kind);

/// A rate's two alarms. The low limit must be under the high one.
struct LimitPair {
    AlarmKind low;
    AlarmKind high;
};

inline constexpr std::array<LimitPair, 3> limit_pairs{{{AlarmKind::rate_low, AlarmKind::rate_high},
                                                       {AlarmKind::pulse_low, AlarmKind::pulse_high},
                                                       {AlarmKind::breaths_low, AlarmKind::breaths_high}}};

class AlarmLimits {
public:
    AlarmLimits() : AlarmLimits(PatientType::adult) {}

    /// The usual ones.
    explicit AlarmLimits(PatientType type);

    /// The bed's analysis follows it too.
    PatientType patient_type() const { return patient_type_; }
    const PatientInfo& patient() const { return patient_info(patient_type_); }

    const AlarmRule& operator[](AlarmKind kind) const { return rules_.at(static_cast<size_t>(kind)); }

    /// Takes what is allowed: nothing for asystole and fibrillation, and a limit or a delay as far as its range goes.
    void set(AlarmKind kind, AlarmRule rule);
    void set_limit(AlarmKind kind, double limit);
    void switch_to(AlarmKind kind, bool is_on);

    /// With the usual limits of that type, and the rest as it is. For the same type nothing changes.
    AlarmLimits for_patient(PatientType type) const;

    bool operator==(const AlarmLimits&) const = default;

private:
    PatientType patient_type_;
    std::array<AlarmRule, patient_alarm_count> rules_;
};

struct AlarmProfile {
    std::string name;
    AlarmLimits limits;
};

/// Rest, exercise, sleep and infant.
std::vector<AlarmProfile> built_in_profiles();

}  // namespace tactus
