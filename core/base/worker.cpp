#include "core/base/worker.h"

#include <utility>

namespace tactus {

Worker::Worker() : thread_([this] { work(); }) {}

Worker::~Worker() {
    {
        const std::scoped_lock lock(mutex_);
        is_closing_ = true;
    }
    changed_.notify_all();
    thread_.join();
}

void Worker::post(std::function<void()> job) {
    const std::scoped_lock lock(mutex_);
    jobs_.push_back(std::move(job));
    changed_.notify_all();
}

void Worker::wait() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return jobs_.empty(); });
}

void Worker::work() {
    std::unique_lock lock(mutex_);
    while (true) {
        changed_.wait(lock, [this] { return is_closing_ || !jobs_.empty(); });
        if (jobs_.empty()) return;
        std::function<void()> job = std::exchange(jobs_.front(), nullptr);
        lock.unlock();
        job();

        // What the job holds may be slow to close, too.
        job = nullptr;
        lock.lock();
        jobs_.pop_front();
        changed_.notify_all();
    }
}

}  // namespace tactus
