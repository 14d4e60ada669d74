// Reads and writes `.tactus`, the format of Tactus's own recordings.
#pragma once

#include "core/record/formats.h"

namespace tactus {

class Database;

inline constexpr int recording_format_version = 1;
inline constexpr int recording_application_id = 0x54414354;  // "TACT"

Match match_tactus(std::string_view opening_bytes, std::string_view extension);
std::unique_ptr<Record> open_tactus(const std::filesystem::path& path, const OpenOptions& options);
void write_tactus(Record& record, const std::filesystem::path& path);

/// Null unless the record is a `.tactus` file.
const Database* database_of(const Record& record);

}  // namespace tactus
