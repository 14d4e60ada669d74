#include "core/record/file_claims.h"

#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <mutex>
#include <set>

#include "core/base/input_error.h"

namespace tactus {
namespace {

struct OpenDatabases {
    std::mutex mutex;
    std::multiset<FileIdentity> files;
};

OpenDatabases& open_databases() {
    static OpenDatabases all;
    return all;
}

sockaddr_un claim_address(const std::filesystem::path& path) {
    std::error_code ignored;
    const std::string whole = weakly_canonical(absolute(path, ignored), ignored);

    // FNV-1a, since a path may be longer than an address.
    uint64_t hash = 0xCBF29CE484222325;
    for (const unsigned char byte : whole) hash = (hash ^ byte) * 0x100000001B3;
    sockaddr_un address{.sun_family = AF_UNIX};
    fmt::format_to(&address.sun_path[1], "tactus-recording-{:016x}", hash);
    return address;
}

}  // namespace

std::optional<FileIdentity> identity_of(const std::filesystem::path& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) return std::nullopt;
    return FileIdentity{status.st_dev, status.st_ino};
}

OpenDatabaseMark::OpenDatabaseMark(const std::filesystem::path& path) : identity_(identity_of(path)) {
    const std::scoped_lock lock(open_databases().mutex);
    if (identity_) open_databases().files.insert(*identity_);
}

OpenDatabaseMark::~OpenDatabaseMark() {
    OpenDatabases& open = open_databases();
    const std::scoped_lock lock(open.mutex);
    if (identity_) open.files.erase(open.files.find(*identity_));
}

bool is_open_database(const std::filesystem::path& path) {
    const std::optional<FileIdentity> identity = identity_of(path);
    const std::scoped_lock lock(open_databases().mutex);
    return identity && open_databases().files.contains(*identity);
}

/// Where sockets are forbidden there is no claim, and recording goes on without one.
NameClaim::NameClaim(const std::filesystem::path& path) : socket_(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0)) {
    const sockaddr_un address = claim_address(path);
    if (bind(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0 || errno != EADDRINUSE) return;
    close(socket_);
    throw InputError(ErrorCause::locked, path.native(), "is being recorded", "choose another name");
}

NameClaim::~NameClaim() {
    close(socket_);
}

bool is_claimed(const std::filesystem::path& path) {
    const sockaddr_un address = claim_address(path);
    const int probe = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const bool is_bound = connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0;
    close(probe);
    return is_bound;
}

}  // namespace tactus
