#pragma once

#include <algorithm>
#include <atomic>
#include <exception>
#include <functional>
#include <thread>
#include <vector>

namespace tactus {

inline size_t processor_count() {
    return std::max(1U, std::thread::hardware_concurrency());
}

/// Runs job(0) … job(count - 1) on up to `threads` threads, then rethrows the first job's failure, if any.
inline void for_each_in_parallel(size_t count, size_t threads, const std::function<void(size_t)>& job) {
    std::atomic<size_t> next = 0;
    std::vector<std::exception_ptr> failures(count);
    const auto work = [&] {
        for (size_t index = next++; index < count; index = next++) {
            try {
                job(index);
            } catch (...) {
                failures[index] = std::current_exception();
            }
        }
    };
    {
        std::vector<std::jthread> others;
        for (size_t i = 1; i < std::min(count, threads); ++i) others.emplace_back(work);
        work();
    }
    for (const auto& failure : failures) {
        if (failure) std::rethrow_exception(failure);
    }
}

}  // namespace tactus
