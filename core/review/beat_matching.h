// Matches two lists of beats and counts agreement, as ANSI/AAMI EC57 prescribes.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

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

/// Beats in order of time, each with its AAMI class.
struct LabelledTimes {
    std::vector<double> times_s;
    std::string labels;

    void add(double time_s, char label) {
        times_s.push_back(time_s);
        labels += label;
    }
};

struct BeatScore {
    Tally beats;
    std::map<char, Tally> classes;

    /// Counts one beat, which one side may lack.
    void add(std::optional<char> is, std::optional<char> said);

    /// Counts one more record, and returns the pairs that it matched.
    std::vector<TimeMatch> add(const LabelledTimes& expected, const LabelledTimes& given);
};

}  // namespace tactus
