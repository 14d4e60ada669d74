// Parses one cell of a text table.
#pragma once

#include <optional>
#include <string_view>

namespace tactus::text {

/// A number with either decimal mark, perhaps after a label as in `ECG:512`; missing for an empty cell or a date alone;
/// or a time of day, in seconds. Empty for anything else.
std::optional<double> parse_cell(std::string_view cell);

/// Seconds since midnight, from a time with or without a date before it and a zone after it.
std::optional<double> parse_clock(std::string_view cell);

/// What stands before the time in such a cell, and how far its zone is ahead of UTC.
std::string_view date_before_clock(std::string_view cell);
double zone_after_clock_s(std::string_view cell);

/// `ECG` for `ECG:512`; else empty.
std::string_view label_of(std::string_view cell);

}  // namespace tactus::text
