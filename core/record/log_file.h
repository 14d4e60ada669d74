// Reads and writes the offset/drift log as a file.
#pragma once

#include <filesystem>

#include "core/record/staged_file.h"
#include "core/sync/offset_log.h"

namespace tactus {

/// A `.bin` file has the 16-byte entries. Any other is written as CSV.
bool is_binary_log(const std::filesystem::path& path);
void write_log(std::span<const LogEntry> log, const std::filesystem::path& path, Paths inputs = {});
std::vector<LogEntry> read_log(const std::filesystem::path& path);

}  // namespace tactus
