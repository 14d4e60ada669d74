// Writes a file whole or not at all, and never over one that must not be replaced.
#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace tactus {

using Paths = std::span<const std::filesystem::path>;

/// Throws InputError if `path` is one of the inputs, write-protected, being recorded, or no ordinary file.
void check_replaceable(const std::filesystem::path& path, Paths inputs = {});

/// The same, and that a file could be made there. Changes nothing.
void check_writable(const std::filesystem::path& path, Paths inputs = {});

struct StagingOptions {
    Paths inputs;
    bool is_private = false;  ///< readable by its owner alone
    bool is_claimed = false;  ///< the caller is the recorder that has claimed the name
};

/// The file has no name until it is committed, so not even a kill leaves it behind. Where the file system cannot do
/// that, it is NAME.PID.part meanwhile. Every failure throws InputError.
class StagedFile {
public:
    explicit StagedFile(std::filesystem::path destination, const StagingOptions& options = {});
    ~StagedFile();
    StagedFile(const StagedFile&) = delete;
    StagedFile& operator=(const StagedFile&) = delete;

    void write(std::string_view bytes);

    /// Puts all of it on the disk. Of several files, sync each before committing any.
    void sync();

    /// Syncs, and moves it into place.
    void commit();

private:
    void flush();
    void name_temporary();
    [[noreturn]] void fail() const;

    std::filesystem::path destination_;
    std::string temporary_;  ///< empty while it has no name
    std::string buffer_;
    int descriptor_ = -1;
    bool is_synced_ = false;
};

/// For a file that goes with another: with nothing to write, an earlier one must not stay.
void write_or_remove(const std::filesystem::path& path, std::string_view bytes);

/// A signal handler that removes this process's `.part` files, and then lets the signal end it.
void clean_up_and_end(int signal);

/// For a program's start: installs that for the signals that would end it, and makes a file size limit an error.
void clean_up_at_signals();

}  // namespace tactus
