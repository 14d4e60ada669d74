// Reads text tables, and writes CSV.
#pragma once

#include "core/record/formats.h"

namespace tactus {

/// How the header key of a table without titles begins. It says next to nothing of where the file is from.
inline constexpr const char* untitled_header = "untitled";

Match match_text(std::string_view opening_bytes, std::string_view extension);
std::unique_ptr<Record> open_text(const std::filesystem::path& path, const OpenOptions& options);

/// `time_s` and a column a channel, in physical units. A missing sample is an empty cell. Annotations go into
/// `NAME.annotations.csv`.
Warnings write_csv(Record& record, const std::filesystem::path& path);
void check_csv_output(const std::filesystem::path& path, Paths inputs);

/// A CSV cell that holds `text`, and that no spreadsheet will run as a formula.
std::string csv_text_cell(std::string_view text);

}  // namespace tactus
