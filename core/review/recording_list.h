// Lists the recordings in some folders, with whose they are and what happened in them.
#pragma once

#include <map>

#include "core/record/record.h"

namespace tactus::review {

struct ListedRecording {
    std::filesystem::path path;
    std::string subject;
    std::string notes;
    std::optional<StartTime> start;
    double length_s = 0;
    std::vector<std::pair<std::string, int>> alarms;  ///< each title and its count, in the order of their first
    std::vector<std::string> phases;
    std::vector<std::string> marks;  ///< each name once
    std::string problem;             ///< why it cannot be read
};

class RecordingList {
public:
    /// The `.tactus` files of the folders; a folder that is not there has none. Reads only those that have changed.
    std::vector<ListedRecording> scan(std::span<const std::filesystem::path> folders);

private:
    using Stamp = std::array<std::filesystem::file_time_type, 2>;

    std::map<std::filesystem::path, std::pair<Stamp, ListedRecording>> known_;
};

}  // namespace tactus::review
