// Opens and reads files, with clear errors.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace tactus {

/// Throws InputError with the system's reason. It refuses a database that this process has open, since closing the
/// stream would drop SQLite's locks on it.
std::ifstream open_for_reading(const std::filesystem::path& path);

/// Refuses a file longer than `limit_bytes` before reading it.
std::string read_whole_file(const std::filesystem::path& path, uintmax_t limit_bytes);

/// The file of the same name with that lower-case extension, or with it in capitals if only that one is there.
std::filesystem::path companion_of(const std::filesystem::path& path, std::string_view extension);

}  // namespace tactus
