// Chooses a table's time column, and turns it into seconds.
#pragma once

#include "core/record/formats.h"
#include "core/record/text/columns.h"

namespace tactus::text {

/// The one that the options name, which then gets that role; or else the steadiest. Throws InputError for a wrong name.
std::optional<size_t> choose_time_column(const Table& table, std::vector<Column>& columns, const OpenOptions& options,
                                         std::string_view origin);

/// From the first row, with dates, midnights and a counter's wraps allowed for. A row without a time has that of the
/// row above. The start and what was guessed go into `info`.
std::vector<double> seconds_of(const Table& table, size_t column, std::optional<double> tick_s, RecordInfo& info);

}  // namespace tactus::text
