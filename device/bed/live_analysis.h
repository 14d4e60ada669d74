// The thread that filters and analyses a bed's samples.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <list>
#include <mutex>
#include <set>
#include <thread>

#include "core/monitor/stream_monitor.h"
#include "device/acquisition/delivery.h"

namespace tactus {

/// What has happened on one stream since the last look.
struct StreamNews {
    std::shared_ptr<const StreamInfo> stream;
    double rate_hz = 0;
    MonitorUpdate update;
    Readings readings;
    SampleAtTime latest;
    double heard_s = 0;  ///< when the samples behind the readings came, by boot_time_s()
    size_t weight = 0;   ///< of the update, which is bounded

    bool is_capture() const { return stream->capture_samples > 0; }
};

struct AnalysisLoad {
    double behind_s = 0;          ///< how long the oldest samples that are not yet analysed have waited
    int64_t skipped_samples = 0;  ///< that came faster than they could be analysed
    bool is_idle = true;
};

/// Both of its queues are bounded: the oldest entries go,
/// and show as a gap on the screen. The recording is not affected.
class LiveAnalysis {
public:
    /// `has_news` is called on the analysis's thread whenever there is more to take.
    explicit LiveAnalysis(std::function<void()> has_news = {});

    void push(Delivery delivery);
    void set_filter(FilterChoice filter);

    /// Filters the recent samples again, as a change of filter does.
    void redraw();

    /// Holds from the next samples on.
    void set_patient_type(PatientType type) { patient_type_ = type; }

    /// The one on the screen, for a breathing channel that is on a stream of its own.
    void set_heart_rate(std::optional<double> bpm) { heart_bpm_ = bpm.value_or(0); }

    /// For a source that has been removed.
    void forget(SourceId source);

    /// For the next person: forgets every stream's samples, and what was learned of them.
    void start_afresh();

    /// One entry a stream, in the order in which they began.
    std::vector<StreamNews> take();

    AnalysisLoad load() const;

private:
    struct Stream {
        std::shared_ptr<const StreamInfo> info;
        StreamMonitor monitor;
        SampleAtTime latest;
        double heard_s = 0;
    };

    struct Waiting {
        Delivery delivery;
        double heard_s;
        double queued_s;  ///< by steady_s()
    };

    void work(const std::stop_token& stop);
    void analyze(const Waiting& waiting, FilterChoice filter);
    void publish(const Stream& stream, MonitorUpdate update);

    std::function<void()> has_news_;
    std::atomic<PatientType> patient_type_ = PatientType::adult;
    std::atomic<double> heart_bpm_ = 0;
    std::list<Stream> streams_;
    mutable std::mutex mutex_;
    std::condition_variable_any wake_;
    std::deque<Waiting> waiting_;
    std::optional<double> analysing_since_s_;
    size_t waiting_counts_ = 0;
    int64_t skipped_samples_ = 0;
    FilterChoice filter_;
    bool is_redraw_due_ = false;
    std::vector<StreamNews> news_;
    std::set<SourceId> forgotten_;
    bool are_streams_void_ = false;
    std::jthread thread_;
};

}  // namespace tactus
