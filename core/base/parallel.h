// Shares jobs among threads, with results in a fixed order.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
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
    struct Started {
        std::vector<Item> items;
        bool is_done = false;
        std::exception_ptr failure;
    };

    /// Waking the taker for every item would cost more than the items.
    static constexpr size_t items_per_waking = 32;

    static void run_here(size_t index, const Job& job, const Take& take) {
        job(index, [&](Item item) {
            take(index, std::move(item));
            return true;
        });
    }

    /// The workers last, because each new thread would get a heap of its own, whose pages must all be faulted in.
    void share_out(size_t count, size_t threads, const Job& job, const Take& take) {
        // If all can start at once, this thread does the first. They may be over before the system has moved a new
        // thread to the processor that this one would leave.
        const bool does_first = count <= threads;
        next_ = does_first ? 1 : 0;
        const size_t first_shared = next_;
        std::vector<std::jthread> workers(std::min(threads, count - first_shared));
        try {
            for (std::jthread& worker : workers) worker = std::jthread([&] { work(count, 2 * threads, job); });
            if (does_first) run_here(0, job, take);
            for (size_t index = first_shared; index < count; ++index) take_oldest(index, take);
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            is_abandoned_ = true;
            has_room_.notify_all();
            throw;
        }
    }

    /// A job that ends before an earlier one makes way for the next, so that no thread waits on a slow one.
    void work(size_t count, size_t most_started, const Job& job) {
        for (std::unique_lock lock(mutex_);;) {
            has_room_.wait(lock, [&] { return is_abandoned_ || next_ == count || started_.size() < most_started; });
            if (is_abandoned_ || next_ == count) return;
            const size_t index = next_++;
            Started& own = started_.emplace_back();
            lock.unlock();
            try {
                job(index, [&](Item item) {
                    const std::scoped_lock giving(mutex_);
                    own.items.push_back(std::move(item));
                    if (own.items.size() == items_per_waking) has_items_.notify_one();
                    return !is_abandoned_;
                });
            } catch (...) {
                own.failure = std::current_exception();
            }
            lock.lock();
            own.is_done = true;
            has_items_.notify_one();
        }
    }

    void take_oldest(size_t index, const Take& take) {
        for (bool is_done = false; !is_done;) {
            std::unique_lock lock(mutex_);
            has_items_.wait(lock, [&] {
                return !started_.empty() && (started_[0].is_done || started_[0].items.size() >= items_per_waking);
            });
            std::vector<Item> items = std::exchange(started_[0].items, {});
            is_done = started_[0].is_done;
            const std::exception_ptr failure = is_done ? started_[0].failure : nullptr;
            if (is_done) {
                started_.pop_front();
                has_room_.notify_all();
            }
            lock.unlock();
            for (Item& item : items) take(index, std::move(item));
            if (failure) std::rethrow_exception(failure);
        }
    }

    std::mutex mutex_;
    std::condition_variable has_items_, has_room_;
    std::deque<Started> started_;  ///< and not yet taken
    size_t next_ = 0;
    bool is_abandoned_ = false;
};

}  // namespace tactus
