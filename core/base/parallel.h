// Shares jobs among threads, with results in a fixed order.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace tactus {

/// How many processors this program is allowed, which under a batch system or taskset is fewer than there are.
size_t processor_count();

/// Runs job(0) … job(count - 1) on up to `threads` threads, then rethrows the first job's failure, if any.
void for_each_in_parallel(size_t count, size_t threads, const std::function<void(size_t)>& job);

/// Runs jobs that each give a series of items on several threads, and hands the items over on the calling thread, as
/// if the jobs had run one after another. No more than twice `threads` jobs' items are ever kept waiting.
template <typename Item>
class OrderedJobs {
public:
    /// False once the job should give up.
    using Give = std::function<bool(Item)>;
    using Job = std::function<void(size_t index, const Give& give)>;
    using Take = std::function<void(size_t index, Item item)>;

    static void run(size_t count, size_t threads, const Job& job, const Take& take) {
        if (threads > 1 && count > 1) return OrderedJobs().share_out(count, threads, job, take);
        for (size_t index = 0; index < count; ++index) run_here(index, job, take);
    }

private:
    struct Running {
        std::vector<Item> items;
        bool is_done = false;
        std::exception_ptr failure;
        std::jthread thread;  ///< last, so that it is stopped and joined first
    };

    /// Waking the taker for every item would cost more than the items.
    static constexpr size_t items_per_waking = 32;

    static void run_here(size_t index, const Job& job, const Take& take) {
        job(index, [&](Item item) {
            take(index, std::move(item));
            return true;
        });
    }

    void share_out(size_t count, size_t threads, const Job& job, const Take& take) {
        // If all can start at once, this thread does the first. They may be over before the system has moved a new
        // thread to the processor that this one would leave.
        const bool does_first = count <= threads;
        if (does_first) {
            for (size_t index = 1; index < count; ++index) {
                const std::scoped_lock lock(mutex_);
                start(index, job);
            }
            run_here(0, job, take);
        }
        for (size_t index = does_first ? 1 : 0; index < count; ++index, running_.pop_front()) {
            // A job that ends before an earlier one makes way for the next, so that no thread waits on a slow one.
            const auto has_room = [&] {
                return busy_ < threads && running_.size() < std::min(2 * threads, count - index);
            };
            for (bool is_done = false; !is_done;) {
                std::vector<Item> items;
                {
                    std::unique_lock lock(mutex_);
                    changed_.wait(lock, [&] {
                        while (has_room()) start(index + running_.size(), job);
                        return running_.front().is_done || running_.front().items.size() >= items_per_waking;
                    });
                    items.swap(running_.front().items);
                    is_done = running_.front().is_done;
                }
                for (Item& item : items) take(index, std::move(item));
            }
            if (running_.front().failure) std::rethrow_exception(running_.front().failure);
        }
    }

    void start(size_t index, const Job& job) {
        Running& running = running_.emplace_back();
        ++busy_;
        running.thread = std::jthread([this, index, &job, &running](const std::stop_token& stop) {
            try {
                job(index, [&](Item item) {
                    const std::scoped_lock lock(mutex_);
                    running.items.push_back(std::move(item));
                    if (running.items.size() == items_per_waking) changed_.notify_one();
                    return !stop.stop_requested();
                });
            } catch (...) {
                running.failure = std::current_exception();
            }
            const std::scoped_lock lock(mutex_);
            running.is_done = true;
            --busy_;
            changed_.notify_one();
        });
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    size_t busy_ = 0;
    std::deque<Running> running_;
};

}  // namespace tactus
