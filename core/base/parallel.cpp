#include "core/base/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>

namespace tactus {

size_t processor_count() {
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return std::max(1U, std::thread::hardware_concurrency());
}

void for_each_in_parallel(size_t count, size_t threads, const std::function<void(size_t)>& job) {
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
    if (std::min(count, threads) <= 1) {
        work();
    } else {
        // This thread only waits: what it allocated would share cache lines with the tables that all the others read.
        std::vector<std::jthread> workers(std::min(count, threads));
        for (std::jthread& worker : workers) worker = std::jthread(work);
    }
    for (const auto& failure : failures) {
        if (failure) std::rethrow_exception(failure);
    }
}

}  // namespace tactus
