// Finds how a table's rows come apart, and where they begin.
#pragma once

#include "core/record/text/lines.h"

namespace tactus::text {

/// How far into a file its rows must have begun.
inline constexpr size_t lines_sampled = 200;

struct Layout {
    char separator = no_separator;
    std::vector<bool> holds_words;  ///< such a column is left out

    /// The cells of those columns come back empty.
    void split(std::string_view line, std::vector<std::string_view>& cells) const;
};

Layout find_layout(std::string_view text);

/// Leaves `lines` at the first row of numbers, and returns the titles above it. Throws InputError if there is none.
std::vector<std::string> skip_to_numbers(Lines& lines, const Layout& layout, std::string_view origin);

/// Takes a row as the titles, or as the units of those before it.
void take_titles(const std::vector<std::string_view>& cells, std::vector<std::string>& titles);

/// Such as `Interval=`, before its value.
bool is_setting_name(std::string_view cell);

}  // namespace tactus::text
