// Reads the clocks of a recording, or an offset/drift log.
#pragma once

#include <filesystem>
#include <stop_token>

#include "core/sync/clock_history.h"

namespace tactus {

/// The clocks of a recording, each run through all three methods; or a log of 16-byte entries, which has no polls.
struct ClockFile {
    std::vector<ClockHistory> clocks;
    double start_s = 0;
    std::vector<LogEntry> bare_log;
};

/// Throws InputError for any other file. Stopping leaves the result incomplete.
ClockFile read_clock_file(const std::filesystem::path& path, const std::stop_token& stop = {});

}  // namespace tactus
