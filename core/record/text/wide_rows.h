// Reads files that hold a whole signal in one row.
#pragma once

#include "core/record/text/table.h"

namespace tactus::text {

/// Either a channel a row, or a recording a row with its samples listed in one cell, as Withings exports them.
/// Empty if the text has no such rows.
std::optional<Table> parse_wide_rows(std::string_view utf8, std::string_view origin);

}  // namespace tactus::text
