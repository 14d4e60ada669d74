// The kinds of alarm, with their names and priorities.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/signal/event.h"

namespace tactus {

enum class Priority : uint8_t { high, medium, technical };

constexpr std::string_view priority_name(Priority priority) {
    return std::array{"high", "medium", "technical"}.at(static_cast<size_t>(priority));
}

/// The most urgent first: those of the patient, and then the technical ones.
enum class AlarmKind : uint8_t {
    asystole,
    vf,
    vt,
    extreme_brady,
    extreme_tachy,
    apnoea,
    block3,
    no_capture,
    svt,
    rate_low,
    rate_high,
    pause,
    v_run,
    block2,
    af,
    flutter,
    st_shift,
    long_qtc,
    r_on_t,
    couplet,
    bigeminy,
    trigeminy,
    pvcs,
    pulse_low,
    pulse_high,
    breaths_low,
    breaths_high,
    recording_stopped,
    overload,
    link_lost,
    no_signal,
    wrong_rate,
    wrong_scale,
    lead_off,
    noise,
    battery_low,
    duplicate_bed,
    broker_lost
};

inline constexpr size_t patient_alarm_count = static_cast<size_t>(AlarmKind::recording_stopped);

struct AlarmInfo {
    std::string_view name;  ///< for other programs
    std::string_view title;
    Priority priority;               ///< unless another is set
    std::optional<EventKind> event;  ///< that raises it for as long as it runs
};

inline constexpr std::array<AlarmInfo, 38> alarm_infos{{
    {"asystole", "Asystole", Priority::high, EventKind::asystole},
    {"vf", "Ventricular fibrillation", Priority::high, EventKind::vf},
    {"vt", "Ventricular tachycardia", Priority::high, EventKind::vt},
    {"extreme-brady", "Extreme bradycardia", Priority::high, EventKind::extreme_brady},
    {"extreme-tachy", "Extreme tachycardia", Priority::high, EventKind::extreme_tachy},
    {"apnoea", "Apnoea", Priority::high},
    {"block3", "Third-degree block", Priority::medium, EventKind::block3},
    {"no-capture", "Pacemaker does not capture", Priority::medium, EventKind::no_capture},
    {"svt", "Supraventricular tachycardia", Priority::medium, EventKind::svt},
    {"brady", "Heart rate low", Priority::medium},
    {"tachy", "Heart rate high", Priority::medium},
    {"pause", "Pause", Priority::medium},
    {"v-run", "Run of PVCs", Priority::medium, EventKind::v_run},
    {"block2", "Second-degree block", Priority::medium, EventKind::block2},
    {"af", "Atrial fibrillation", Priority::medium, EventKind::af},
    {"flutter", "Atrial flutter", Priority::medium, EventKind::flutter},
    {"st-shift", "ST shift", Priority::medium},
    {"long-qtc", "Long QTc", Priority::medium},
    {"r-on-t", "R on T", Priority::medium, EventKind::r_on_t},
    {"couplet", "Couplet", Priority::medium, EventKind::couplet},
    {"bigeminy", "Bigeminy", Priority::medium, EventKind::bigeminy},
    {"trigeminy", "Trigeminy", Priority::medium, EventKind::trigeminy},
    {"pvcs", "PVCs a minute", Priority::medium},
    {"pulse-low", "Pulse low", Priority::medium},
    {"pulse-high", "Pulse high", Priority::medium},
    {"breaths-low", "Breathing slow", Priority::medium},
    {"breaths-high", "Breathing fast", Priority::medium},
    {"recording-stopped", "Recording stopped", Priority::technical},
    {"overload", "Overload", Priority::technical},
    {"link-lost", "Link lost", Priority::technical},
    {"no-signal", "No signal", Priority::technical},
    {"wrong-rate", "Wrong sample rate", Priority::technical},
    {"wrong-scale", "Signal far too small for its unit", Priority::technical, EventKind::wrong_scale},
    {"lead-off", "Lead off", Priority::technical, EventKind::lead_off},
    {"noise", "Noisy signal", Priority::technical, EventKind::noise},
    {"battery", "Battery low", Priority::technical},
    {"duplicate-bed", "Two beds have this name", Priority::technical},
    {"broker-lost", "Broker lost", Priority::technical},
}};

constexpr const AlarmInfo& alarm_info(AlarmKind kind) {
    return alarm_infos.at(static_cast<size_t>(kind));
}

/// It is over by the time that it is raised.
constexpr bool is_momentary(AlarmKind kind) {
    return kind == AlarmKind::pause || kind == AlarmKind::couplet || kind == AlarmKind::r_on_t;
}

/// Something that is wrong just now.
struct Condition {
    AlarmKind kind = AlarmKind::asystole;
    std::string detail;  ///< a figure, a device or a cause
    std::optional<Priority> set_priority;

    Priority priority() const { return set_priority.value_or(alarm_info(kind).priority); }
    std::string text() const { return std::string(alarm_info(kind).title) + (detail.empty() ? "" : ": " + detail); }
};

struct Alarm : Condition {
    int64_t id = 0;
    double raised_s = 0;
    double present_s = 0;  ///< when its condition was last seen
    bool is_over = false;
    bool is_unknown = false;  ///< the signal was lost while it ran
    std::optional<double> acknowledged_s;
};

}  // namespace tactus
