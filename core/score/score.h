#pragma once

#include <map>

#include "core/score/reference.h"

namespace tactus {

/// The matching window of ANSI/AAMI EC57.
inline constexpr double match_window_s = 0.15;

struct TimeMatch {
    size_t truth;
    size_t found;
};

/// Pairs two sorted lists one to one within the window, the closest pairs first.
std::vector<TimeMatch> match_times(std::span<const double> truth_s, std::span<const double> found_s);

struct Tally {
    int64_t truth = 0;
    int64_t found = 0;
    int64_t hits = 0;

    int64_t errors() const { return truth + found - 2 * hits; }
    double f1() const {
        return truth + found > 0 ? 200.0 * static_cast<double>(hits) / static_cast<double>(truth + found) : 0;
    }
};

/// Totals over any number of records.
struct Score {
    Tally beats;
    std::map<char, Tally> classes;
    std::vector<double> delays_s;  ///< from each beat to its announcement
    std::map<Point, Tally> points;
    std::map<Point, std::vector<double>> errors_ms;

    /// Beats during ventricular flutter or fibrillation are left out.
    void add_beats(const Reference& reference, std::span<const Beat> found);

    /// With `chosen_beats_only` the reference labels some beats, and the others are not judged.
    void add_waves(const Reference& reference, std::span<const Beat> found, bool chosen_beats_only);
};

}  // namespace tactus
