// Makes the kernel hold or fail the writes to a folder, as a hung, full or broken disk would.
#pragma once

#include <string>

namespace tactus::test {

/// It uses a seccomp filter, which needs no privileges. The filter covers the thread that makes the first of these,
/// and the threads and programs that it starts afterwards.
class StallableDisk {
public:
    StallableDisk();
    ~StallableDisk() { resume(); }
    StallableDisk(const StallableDisk&) = delete;
    StallableDisk& operator=(const StallableDisk&) = delete;

    /// From now on, writing to or syncing a file inside the folder blocks.
    void stall(const std::string& folder) const;

    /// From now on they fail with this error, but for the first so many.
    void fail(const std::string& folder, int error_number, int passing_calls = 0) const;
    void fail_syncs(const std::string& folder) const;

    /// That folder, or all.
    void resume(const std::string& folder = {}) const;

    /// How many calls are blocked just now.
    size_t blocked_calls() const;
};

}  // namespace tactus::test
