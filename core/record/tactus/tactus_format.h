// Reads and writes `.tactus`, the format of Tactus's own recordings.
#pragma once

#include "core/record/formats.h"

namespace tactus {

class Database;

inline constexpr int recording_format_version = 2;
inline constexpr int recording_application_id = 0x54414354;  // "TACT"

Match match_tactus(std::string_view opening_bytes, std::string_view extension);
std::unique_ptr<Record> open_tactus(const std::filesystem::path& path, const OpenOptions& options);
Warnings write_tactus(Record& record, const std::filesystem::path& path);

/// What a list of recordings needs, without the check of every row that opening one makes. Throws InputError.
RecordInfo peek_tactus(const std::filesystem::path& path);

/// Null unless the record is a `.tactus` file.
const Database* database_of(const Record& record);

/// Whether it is a `.tactus` file that is damaged, and so must not be written to.
bool was_salvaged(const Record& record);

}  // namespace tactus
