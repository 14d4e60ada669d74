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
    const auto millivolts = readings.average ? millivolts_per_unit(readings.average->channel) : std::nullopt;
    if (!millivolts || !readings.intervals.st_level) return std::nullopt;
    return *readings.intervals.st_level * *millivolts;
}

inline constexpr std::array<Vital, 7> vitals{{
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
}};

}  // namespace tactus
