// Tells a line of column names from a message that a board prints as it starts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tactus {

/// The names in a line of words; none if it reads like a message.
std::vector<std::string> column_names_in(std::string_view line);

/// Whether a column's name says that it counts time or lines.
bool names_a_clock(std::string_view name);

}  // namespace tactus
