// Parses delimited text into columns of numbers.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/record/text/date.h"
#include "core/record/text/preamble.h"

namespace tactus::text {

/// The dates in a column, each with the row from which it holds.
struct DateChanges {
    std::vector<size_t> rows;
    std::vector<SpeltDate> dates;
    double zone_s = 0;  ///< of the first row
};

struct RowNote {
    size_t row;
    std::string text;
};

/// Columns of numbers, in which an empty cell is a missing sample.
struct Table {
    std::vector<std::string> titles;  ///< empty if the file has none
    std::vector<std::vector<double>> columns;
    std::vector<bool> holds_clock;  ///< for each column: times of day, in seconds
    Preamble preamble;
    std::vector<size_t> line_numbers;  ///< of each row
    std::vector<std::string> warnings;
    std::vector<DateChanges> dates;  ///< for each column
    std::vector<RowNote> notes;

    /// The rows at which another recording begins, where a file holds several.
    std::vector<size_t> restarts;

    size_t rows() const { return line_numbers.size(); }
    std::string title(size_t column) const { return titles.empty() ? "" : titles[column]; }
};

/// Finds the separator, the decimal mark and the titles, and reads what stands above them.
Table parse_table(std::string_view utf8, std::string_view origin);

}  // namespace tactus::text
