// Reads Polar's HRM files, and writes lists of RR intervals.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_hrm(std::string_view opening_bytes, std::string_view extension);
std::unique_ptr<Record> open_hrm(const std::filesystem::path& path, const OpenOptions& options);

/// Milliseconds, one a line, between the beats among the record's annotations. An interval across a gap is left out.
Warnings write_intervals(Record& record, const std::filesystem::path& path);

}  // namespace tactus
