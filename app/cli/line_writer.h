// Writes lines to a pipe, a terminal or a file from a thread of its own, so that no reader can hold the program up.
#pragma once

#include <memory>
#include <string>
#include <thread>

namespace tactus::cli {

/// If the reader falls far behind, the oldest lines are dropped, and important ones last.
class LineWriter {
public:
    /// Over an hour of a monitor's lines.
    static constexpr size_t usual_capacity_bytes = 1 << 20;

    explicit LineWriter(int descriptor, size_t capacity_bytes = usual_capacity_bytes);
    ~LineWriter();
    LineWriter(const LineWriter&) = delete;
    LineWriter& operator=(const LineWriter&) = delete;

    /// The line includes its end.
    void write(std::string line, bool is_important = false);

    /// Waits for as long as the reader keeps taking lines, and then drops the rest.
    void close();

    int64_t dropped_lines() const;

    /// The `errno` with which writing has failed for good, or 0.
    int error_number() const;

private:
    struct Queue;

    std::shared_ptr<Queue> queue_;  ///< the thread holds it too, since it may be left behind in a write
    std::thread thread_;
};

}  // namespace tactus::cli
