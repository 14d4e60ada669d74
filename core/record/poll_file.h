// Reads a table of time polls.
#pragma once

#include <filesystem>
#include <vector>

#include "core/sync/poll.h"

namespace tactus {

/// A table of `sent_us`, `node_ticks` and `received_us`. Cells that are empty are NaN.
struct PollFile {
    struct Row {
        double sent_us;
        double ticks;
        double received_us;
    };

    std::vector<Row> rows;
    double origin_us = 0;  ///< the host's time that polls count from, so that no precision is lost
    std::vector<std::string> warnings;

    /// Empty for a poll that was not answered. With no `sent_us`, a row is a stamp's arrival.
    std::optional<Poll> poll(const Row& row) const;
};

/// Throws InputError with the line.
PollFile read_poll_file(const std::filesystem::path& path);

}  // namespace tactus
