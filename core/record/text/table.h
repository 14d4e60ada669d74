// Parses delimited text into columns of numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/record/text/preamble.h"

namespace tactus::text {

/// Columns of numbers, in which an empty cell is a missing sample.
struct Table {
    std::vector<std::string> titles;  ///< empty if the file has none
    std::vector<std::vector<double>> columns;
    std::vector<bool> holds_clock;  ///< for each column: times of day, in seconds
    Preamble preamble;
    std::vector<size_t> line_numbers;  ///< of each row
    std::vector<std::string> warnings;
};

/// Finds the separator, the decimal mark and the titles, and reads what stands above them.
Table parse_table(std::string_view utf8, std::string_view origin);

}  // namespace tactus::text
