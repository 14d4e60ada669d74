// The queue of snapshots between a bed and one view.
#pragma once

#include <deque>
#include <mutex>

#include "device/bed/snapshot.h"

namespace tactus {

/// The bed never waits for it. If the view falls far behind, the oldest snapshots go, and their samples are a gap.
class Subscription {
public:
    void push(SharedSnapshot snapshot);

    /// Those since the last call, in order.
    std::vector<SharedSnapshot> take();

    int64_t dropped_snapshots() const;

private:
    mutable std::mutex mutex_;
    std::deque<SharedSnapshot> waiting_;
    size_t weight_ = 0;
    int64_t dropped_ = 0;
};

}  // namespace tactus
