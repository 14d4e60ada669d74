// The list of numbers that a monitor shows, prints and follows over time.
#pragma once

#include "core/monitor/readings.h"

namespace tactus {

struct Vital {
    const char* key;  ///< for other programs
    const char* name;
    const char* unit;
    const char* meaning;
    int decimals;
    std::optional<double> (*of)(const Readings&);
};

inline std::optional<double> st_mv(const Readings& readings) {
    if (!readings.average) return std::nullopt;
    const std::vector<StLevel>& levels = readings.average->st_levels;
    const auto level = std::ranges::find(levels, readings.average->channel.name, &StLevel::lead);
    return level == levels.end() ? std::nullopt : std::optional(level->millivolts);
}

/// In the order of `vitals`.
enum class VitalId : uint8_t { heart_rate, rr, pr, qrs, qt, qtc, st, pvcs, pulse, pulse_delay, spo2, breaths, rmssd };

inline constexpr std::array<Vital, 13> vitals{{
    {"heart_rate_bpm", "HR", "beats/min", "Heart rate", 0, [](const Readings& r) { return r.heart_rate_bpm; }},
    {"rr_ms", "RR", "ms", "Between the last two beats", 0, [](const Readings& r) { return r.rr_ms; }},
    {"pr_ms", "PR", "ms", "From the start of P to the start of QRS", 0,
     [](const Readings& r) { return r.intervals.pr_ms; }},
    {"qrs_ms", "QRS", "ms", "The width of the QRS complex", 0, [](const Readings& r) { return r.intervals.qrs_ms; }},
    {"qt_ms", "QT", "ms", "From the start of QRS to the end of T", 0,
     [](const Readings& r) { return r.intervals.qt_ms; }},
    {"qtc_ms", "QTc", "ms", "QT corrected for the rate (Fridericia)", 0,
     [](const Readings& r) { return r.intervals.qtc_ms; }},
    {"st_mv", "ST", "mV", "The level 60 ms after QRS, on the lead of the average beat", 2, st_mv},
    {"pvcs_per_min", "PVCs", "/min", "Ventricular beats in the last minute", 0,
     [](const Readings& r) { return r.pvcs_per_min; }},
    {"pulse_bpm", "Pulse", "/min", "Pulse rate", 0, [](const Readings& r) { return r.pulse_bpm; }},
    {"pulse_delay_ms", "R to pulse", "ms", "From R to the foot of the pulse", 0,
     [](const Readings& r) { return r.pulse_delay_ms; }},
    {"spo2_percent", "SpO₂", "%", "Oxygen saturation, as the device sends it", 0,
     [](const Readings& r) { return r.spo2_percent; }},
    {"breaths_per_min", "Breathing", "/min", "Breathing rate", 0, [](const Readings& r) { return r.breaths_per_min; }},
    {"rmssd_ms", "RMSSD", "ms", "Beat-to-beat variability over the last minute", 0,
     [](const Readings& r) { return r.rmssd_ms; }},
}};

constexpr const Vital& vital(VitalId id) {
    return vitals.at(static_cast<size_t>(id));
}

}  // namespace tactus
