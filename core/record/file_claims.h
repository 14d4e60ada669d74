// Knows which files are in use: databases that this process has open, and names that a recorder has claimed.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>

namespace tactus {

/// A file itself, whatever it is called.
struct FileIdentity {
    dev_t device = 0;
    ino_t inode = 0;

    auto operator<=>(const FileIdentity&) const = default;
};

std::optional<FileIdentity> identity_of(const std::filesystem::path& path);

/// Lists a database as open for as long as it lives.
class OpenDatabaseMark {
public:
    explicit OpenDatabaseMark(const std::filesystem::path& path);
    ~OpenDatabaseMark();
    OpenDatabaseMark(const OpenDatabaseMark&) = delete;
    OpenDatabaseMark& operator=(const OpenDatabaseMark&) = delete;

private:
    std::optional<FileIdentity> identity_;
};

bool is_open_database(const std::filesystem::path& path);

/// Keeps every other Tactus on this computer from writing to a name, also before its file is made. It is a name in the
/// kernel's abstract socket space, which leaves nothing behind after a crash. No data passes through it.
class NameClaim {
public:
    /// Throws InputError if the name is claimed.
    explicit NameClaim(const std::filesystem::path& path);
    ~NameClaim();
    NameClaim(const NameClaim&) = delete;
    NameClaim& operator=(const NameClaim&) = delete;

private:
    int socket_;
};

bool is_claimed(const std::filesystem::path& path);

}  // namespace tactus
