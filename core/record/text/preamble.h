// Reads the rate, unit and patient from the lines above a table.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tactus::text {

/// What the lines above a table say of it.
struct Preamble {
    std::optional<double> rate_hz;
    std::vector<std::string> titles;  ///< where these are not a row of the table
    std::string unit;                 ///< of every signal
    std::string patient;

    /// An Apple Watch export is one column, whose commas are decimal marks.
    bool is_one_column = false;
};

Preamble read_preamble(std::span<const std::string_view> lines);

}  // namespace tactus::text
