#include "app/cli/progress_line.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <utility>

#include "app/cli/command.h"

namespace tactus::cli {

ProgressLine::ProgressLine() : is_terminal_(isatty(STDERR_FILENO) == 1) {}

void ProgressLine::show(size_t records_done, size_t records, double share_done) {
    const Clock::time_point now = Clock::now();
    if (now - last_ < std::chrono::milliseconds(is_terminal_ ? 200 : 10000) || share_done <= 0) return;
    last_ = now;
    const double left_s = std::chrono::duration<double>(now - started_).count() * (1 - share_done) / share_done;
    const std::string text = fmt::format(
        "{:.0f}%, {} of {} records done, about {} left", std::floor(100 * share_done), records_done, records,
        left_s < 90 ? fmt::format("{:.0f} s", std::ceil(left_s)) : fmt::format("{:.0f} min", left_s / 60));
    if (!is_terminal_) return report(text);
    fmt::print(stderr, "\r{}\x1b[K", text);
    is_showing_ = true;
}

void ProgressLine::erase() {
    if (std::exchange(is_showing_, false)) std::fputs("\r\x1b[K", stderr);
}

}  // namespace tactus::cli
