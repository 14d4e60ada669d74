#include "core/record/staged_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <utility>

#include "core/base/input_error.h"
#include "core/record/file_claims.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr size_t buffer_bytes = 1 << 16;

/// The `.part` files that exist, in a form that a signal handler may read. An export has three at most.
std::array<std::atomic<const char*>, 64> part_files;

void swap_part_file(const char* from, const char* to) {
    for (std::atomic<const char*>& slot : part_files) {
        if (const char* expected = from; slot.compare_exchange_strong(expected, to)) return;
    }
}

fs::path folder_of(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

void check_not_protected(const fs::path& path, Paths inputs) {
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    if (!fs::exists(status)) return;
    if (!fs::is_regular_file(status))
        throw InputError(ErrorCause::exists, path.native(), "cannot write: it is not an ordinary file");
    for (const fs::path& input : inputs) {
        if (fs::equivalent(input, path, ignored))
            throw InputError(ErrorCause::is_input, path.native(), "is the record being read, or a file of it",
                             "choose another name");
    }

    // Root may write anything, but the owner's wish still counts.
    const fs::perms anyone_writes = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    if ((status.permissions() & anyone_writes) == fs::perms::none || access(path.c_str(), W_OK) != 0)
        throw InputError(ErrorCause::no_permission, path.native(), "is write-protected", "choose another name");
}

}  // namespace

void check_replaceable(const fs::path& path, Paths inputs) {
    check_not_protected(path, inputs);
    if (is_claimed(path))
        throw InputError(ErrorCause::locked, path.native(), "is being recorded", "choose another name");
}

void check_writable(const fs::path& path, Paths inputs) {
    const StagedFile trial(path, {inputs});
}

StagedFile::StagedFile(fs::path destination, const StagingOptions& options) : destination_(std::move(destination)) {
    options.is_claimed ? check_not_protected(destination_, options.inputs)
                       : check_replaceable(destination_, options.inputs);
    const mode_t mode = options.is_private ? 0600 : 0666;

    // A file without a name is given one through /proc.
    if (access("/proc/self/fd", F_OK) == 0)
        descriptor_ = open(folder_of(destination_).c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, mode);
    if (descriptor_ >= 0) return;
    name_temporary();
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor_ >= 0) return;
    swap_part_file(temporary_.c_str(), nullptr);
    fail();
}

StagedFile::~StagedFile() {
    close(descriptor_);
    if (temporary_.empty()) return;
    unlink(temporary_.c_str());
    swap_part_file(temporary_.c_str(), nullptr);
}

void StagedFile::name_temporary() {
    temporary_ = fmt::format("{}.{}.part", destination_.string(), gettid());
    swap_part_file(nullptr, temporary_.c_str());
    unlink(temporary_.c_str());
}

void StagedFile::write(std::string_view bytes) {
    is_synced_ = false;
    buffer_ += bytes;
    if (buffer_.size() >= buffer_bytes) flush();
}

void StagedFile::flush() {
    for (std::string_view left = buffer_; !left.empty();) {
        const ssize_t written = ::write(descriptor_, left.data(), left.size());
        if (written < 0 && errno != EINTR) fail();
        left.remove_prefix(std::max<ssize_t>(written, 0));
    }
    buffer_.clear();
}

void StagedFile::sync() {
    if (is_synced_) return;
    flush();
    if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
    is_synced_ = true;
}

void StagedFile::commit() {
    sync();
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    const auto link_as = [&](const char* name) {
        return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    };
    if (temporary_.empty() && !link_as(destination_.c_str())) {
        // A link cannot replace a file.
        if (errno != EEXIST) fail();
        name_temporary();
        if (!link_as(temporary_.c_str())) fail();
    }
    if (!temporary_.empty() && std::rename(temporary_.c_str(), destination_.c_str()) != 0) fail();

    // Closed any later, it would take along the locks of whoever opens the file next in this process.
    close(std::exchange(descriptor_, -1));

    // Not every file system can sync a folder, and the file is whole either way.
    const int folder = open(folder_of(destination_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    fsync(folder);
    close(folder);
}

void StagedFile::fail() const {
    throw InputError::from_system(errno, destination_.native(), "cannot write");
}

void write_or_remove(const fs::path& path, std::string_view bytes) {
    if (bytes.empty()) {
        if (unlink(path.c_str()) != 0 && errno != ENOENT)
            throw InputError::from_system(errno, path.native(), "cannot remove");
        return;
    }
    StagedFile file(path);
    file.write(bytes);
    file.commit();
}

void clean_up_and_end(int signal) {
    for (const std::atomic<const char*>& slot : part_files) {
        if (const char* path = slot.load()) unlink(path);
    }
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

void clean_up_at_signals() {
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU}) {
        if (std::signal(signal, SIG_IGN) != SIG_IGN) std::signal(signal, clean_up_and_end);
    }
    std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace tactus
