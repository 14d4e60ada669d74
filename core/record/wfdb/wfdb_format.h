// Reads and writes WFDB records.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_wfdb(std::string_view opening_bytes, std::string_view extension);
std::unique_ptr<Record> open_wfdb(const std::filesystem::path& path, const OpenOptions& options);

/// Writes the header at `path` and the samples beside it, in format 16, or 32 where 16 bits would lose something.
Warnings write_wfdb(Record& record, const std::filesystem::path& path);

}  // namespace tactus
