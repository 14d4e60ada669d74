// Opens files with clear errors, and replaces them whole or not at all.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace tactus {

/// Throws InputError with the system's reason.
std::ifstream open_for_reading(const std::filesystem::path& path);

/// Refuses a file longer than `limit_bytes` before reading it.
std::string read_whole_file(const std::filesystem::path& path, uintmax_t limit_bytes);

/// Throws InputError unless a file could be made at `path`. Changes nothing.
void check_writable(const std::filesystem::path& path);

/// A file written beside its destination and moved there whole, so that a failure never harms an earlier one.
class StagedFile {
public:
    explicit StagedFile(std::filesystem::path destination);
    ~StagedFile();
    StagedFile(const StagedFile&) = delete;
    StagedFile& operator=(const StagedFile&) = delete;

    const std::filesystem::path& temporary_path() const { return temporary_; }
    void write(std::string_view bytes);
    void commit();

private:
    [[noreturn]] void fail() const;

    std::filesystem::path destination_;
    std::filesystem::path temporary_;
    std::ofstream stream_;
};

}  // namespace tactus
