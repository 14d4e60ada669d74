// A thread that runs jobs one after another, so that their caller never waits for a disk.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace tactus {

class Worker {
public:
    Worker();

    /// Runs the jobs that are left.
    ~Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    /// The job must not throw.
    void post(std::function<void()> job);

    /// Until no job is left. Any thread but the worker's own may call it.
    void wait();

private:
    void work();

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> jobs_;  ///< the first is running
    bool is_closing_ = false;
    std::thread thread_;
};

}  // namespace tactus
