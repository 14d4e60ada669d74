#include "app/cli/line_writer.h"

#include <poll.h>
#include <unistd.h>

#include <condition_variable>
#include <deque>
#include <mutex>

namespace tactus::cli {
namespace {

/// At the end, a reader that has taken nothing for this long is not waited for.
constexpr std::chrono::seconds patience(2);

/// Returns `errno`, or 0. A pipe takes a short line whole or not at all.
int write_whole(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(written);
        } else if (errno == EAGAIN) {
            pollfd writable{descriptor, POLLOUT};
            poll(&writable, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

}  // namespace

struct LineWriter::Queue {
    struct Line {
        std::string text;
        bool is_important;
    };

    size_t capacity_bytes = 0;
    std::mutex mutex;
    std::condition_variable changed;
    std::deque<Line> lines;
    size_t bytes = 0;
    int64_t written = 0;
    int64_t dropped = 0;
    int error_number = 0;
    bool is_closing = false;
    bool has_ended = false;

    /// Half at a time, so that the cost for each line stays constant.
    void make_room() {
        for (const bool spares_important : {true, false}) {
            std::deque<Line> kept;
            for (Line& line : lines) {
                if (bytes <= capacity_bytes / 2 || (spares_important && line.is_important)) {
                    kept.push_back(std::move(line));
                } else {
                    bytes -= line.text.size();
                    ++dropped;
                }
            }
            lines = std::move(kept);
        }
    }

    void write_to(int descriptor) {
        std::unique_lock lock(mutex);
        while (error_number == 0) {
            changed.wait(lock, [this] { return is_closing || !lines.empty(); });
            if (lines.empty()) break;
            const std::string text = std::move(lines.front().text);
            lines.pop_front();
            bytes -= text.size();
            lock.unlock();
            const int outcome = write_whole(descriptor, text);
            lock.lock();
            error_number = outcome;
            ++written;
            changed.notify_all();
        }
        has_ended = true;
        changed.notify_all();
    }
};

LineWriter::LineWriter(int descriptor, size_t capacity_bytes) : queue_(std::make_shared<Queue>()) {
    queue_->capacity_bytes = capacity_bytes;
    thread_ = std::thread([queue = queue_, descriptor] { queue->write_to(descriptor); });
}

LineWriter::~LineWriter() {
    close();
}

void LineWriter::write(std::string line, bool is_important) {
    const std::scoped_lock lock(queue_->mutex);
    if (queue_->has_ended) return;
    queue_->bytes += line.size();
    queue_->lines.push_back({std::move(line), is_important});
    if (queue_->bytes > queue_->capacity_bytes) queue_->make_room();
    queue_->changed.notify_all();
}

void LineWriter::close() {
    if (!thread_.joinable()) return;
    Queue& queue = *queue_;
    std::unique_lock lock(queue.mutex);
    queue.is_closing = true;
    queue.changed.notify_all();
    while (!queue.has_ended) {
        const int64_t before = queue.written;
        if (queue.changed.wait_for(lock, patience, [&] { return queue.has_ended || queue.written > before; })) continue;
        queue.dropped += std::ssize(queue.lines) + 1;
        queue.lines.clear();
        return thread_.detach();
    }
    lock.unlock();
    thread_.join();
}

int64_t LineWriter::dropped_lines() const {
    const std::scoped_lock lock(queue_->mutex);
    return queue_->dropped;
}

int LineWriter::error_number() const {
    const std::scoped_lock lock(queue_->mutex);
    return queue_->error_number;
}

}  // namespace tactus::cli
