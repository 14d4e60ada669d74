#pragma once

#include <condition_variable>
#include <deque>
#include <list>
#include <mutex>
#include <set>
#include <thread>

#include "core/monitor/stream_monitor.h"
#include "device/acquisition/delivery.h"

namespace tactus {

/// What has happened on one stream since the screen last asked.
struct StreamNews {
    std::shared_ptr<const StreamInfo> stream;
    double rate_hz = 0;
    MonitorUpdate update;
    Readings readings;
    SampleAtTime latest;
    size_t weight = 0;  ///< of the update, which is bounded
};

/// Filters and analyses deliveries on a thread of its own. Both of its queues are bounded: the oldest entries go,
/// and show as a gap on the screen. The recording is not affected.
class LiveAnalysis {
public:
    explicit LiveAnalysis(FilterChoice filter);

    void push(Delivery delivery);
    void set_filter(FilterChoice filter);

    /// For a source that has been removed.
    void forget(SourceId source);

    /// One entry a stream, in the order in which they began.
    std::vector<StreamNews> take();

    /// The samples that came faster than they could be analysed.
    int64_t skipped_samples() const;

private:
    struct Stream {
        std::shared_ptr<const StreamInfo> info;
        StreamMonitor monitor;
        SampleAtTime latest;
    };

    void work(const std::stop_token& stop);
    void analyze(const Delivery& delivery, FilterChoice filter);
    void publish(const Stream& stream, MonitorUpdate update);

    std::list<Stream> streams_;
    mutable std::mutex mutex_;
    std::condition_variable_any wake_;
    std::deque<Delivery> waiting_;
    size_t waiting_counts_ = 0;
    int64_t skipped_samples_ = 0;
    FilterChoice filter_;
    std::vector<StreamNews> news_;
    std::set<SourceId> forgotten_;
    std::jthread thread_;
};

}  // namespace tactus
