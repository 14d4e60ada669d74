// Reads the rate, the channels, the start and the patient from the lines above a table.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/record/start_time.h"

namespace tactus::text {

/// What the lines above a table say of it.
struct Preamble {
    std::optional<double> rate_hz;
    std::vector<std::string> titles;  ///< where these are not a row of the table
    std::string unit;                 ///< of every signal
    std::string patient;

    /// An Apple Watch export is one column, whose commas are decimal marks.
    bool is_one_column = false;

    /// Of the last columns alone, with their units. Those before them are the time.
    std::vector<std::string> signal_titles;
    std::optional<double> tick_s;  ///< of the time, where nothing else gives it
    std::optional<StartTime> start;
    bool may_count_samples = false;  ///< the first row may say how long each column is
    bool mentions_intervals = false;
};

Preamble read_preamble(std::span<const std::string_view> lines);

/// A time of day with its date before it. A date that could be read two ways is left out.
std::optional<StartTime> parse_moment(std::string_view text);

}  // namespace tactus::text
