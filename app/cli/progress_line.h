// Shows a long command's progress.
#pragma once

#include <chrono>
#include <cstddef>

namespace tactus::cli {

/// Tells on standard error how far a long job is. A terminal gets one line that rewrites itself, and a log a new line
/// every ten seconds. A job that ends sooner says nothing.
class ProgressLine {
public:
    ProgressLine();
    ~ProgressLine() { erase(); }
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;

    void show(size_t records_done, size_t records, double share_done);

    /// Before anything else is written.
    void erase();

private:
    using Clock = std::chrono::steady_clock;

    bool is_terminal_;
    bool is_showing_ = false;
    Clock::time_point started_ = Clock::now();
    Clock::time_point last_ = started_;
};

}  // namespace tactus::cli
