// Makes the kernel hold every write to one folder, as a hung disk would.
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
    void resume() const;

    /// How many calls are blocked just now.
    size_t blocked_calls() const;
};

}  // namespace tactus::test
