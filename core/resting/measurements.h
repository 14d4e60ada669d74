// What is read off the median beat: intervals, axes and each lead's amplitudes.
#pragma once

#include "core/resting/median_beat.h"

namespace tactus::resting {

/// By the names that the command line and Python give them.
using NamedValues = std::vector<std::pair<const char*, std::optional<double>>>;

/// In millivolts above the level before the QRS complex. Q, R and S are 0 where there is no such wave.
struct Amplitudes {
    std::optional<double> p;
    double q = 0;
    double r = 0;
    double s = 0;
    double st = 0;  ///< 60 ms after the QRS complex
    std::optional<double> t;

    double qrs_size() const { return r - std::min(q, s); }
    NamedValues named() const {
        return {{"p_mv", p}, {"q_mv", q}, {"r_mv", r}, {"s_mv", s}, {"st_mv", st}, {"t_mv", t}};
    }
};

struct Measurements {
    std::optional<double> heart_rate_bpm;
    std::optional<double> pr_ms;
    std::optional<double> qrs_ms;
    std::optional<double> qt_ms;
    std::optional<double> qtc_ms;  ///< Fridericia
    std::optional<double> qtc_bazett_ms;
    std::optional<double> p_axis_deg;
    std::optional<double> qrs_axis_deg;
    std::optional<double> t_axis_deg;
    std::array<std::optional<Amplitudes>, lead::count> leads;

    NamedValues named() const {
        return {{"heart_rate_bpm", heart_rate_bpm},
                {"pr_ms", pr_ms},
                {"qrs_ms", qrs_ms},
                {"qt_ms", qt_ms},
                {"qtc_ms", qtc_ms},
                {"qtc_bazett_ms", qtc_bazett_ms},
                {"p_axis_deg", p_axis_deg},
                {"qrs_axis_deg", qrs_axis_deg},
                {"t_axis_deg", t_axis_deg}};
    }
};

Measurements measure(const MedianBeat& median, std::optional<double> mean_rr_s);

}  // namespace tactus::resting
