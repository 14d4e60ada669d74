// Keeps a clock's polls and estimates for charts and the offset/drift log.
#pragma once

#include <deque>

#include "core/sync/averaging.h"
#include "core/sync/node_clock.h"
#include "core/sync/offset_log.h"

namespace tactus {

/// Keeps the log of averages for one clock, whichever method its samples are timed by.
class OffsetLogger {
public:
    void add(const ClockReading& reading, double utc_s);
    const std::vector<LogEntry>& entries() const { return entries_; }

private:
    Averaging averaging_;
    bool is_two_way_ = false;
    std::vector<LogEntry> entries_;
};

/// One clock's polls, what each of the three methods made of them, and its log.
class ClockHistory {
public:
    /// Absent values are NaN.
    struct Estimate {
        float offset_ms;
        float drift_ppm;
        float error_ms;
        bool accepted;
        ClockState state;
    };

    /// Offsets count from where they were at the start, and run on across a restart.
    struct Point {
        double time_s;
        float raw_offset_ms;
        float trip_ms;
        std::array<Estimate, sync_method_names.size()> estimates;
    };

    /// More than a day's. Beyond this the oldest go; the log keeps all.
    static constexpr size_t most_points = 400'000;

    explicit ClockHistory(const ClockSetup& setup);

    void add(const Poll& poll, double utc_s);

    const ClockSetup& setup() const { return setup_; }
    const std::deque<Point>& points() const { return points_; }
    const std::vector<LogEntry>& log() const { return logger_.entries(); }
    bool is_polled() const { return is_polled_; }
    double first_s() const { return first_s_; }
    int restarts() const { return restarts_; }

    /// The method that times the samples.
    SyncMethod method() const { return is_polled_ ? setup_.method : SyncMethod::envelope; }

private:
    ClockSetup setup_;
    std::array<NodeClock, sync_method_names.size()> clocks_;
    OffsetLogger logger_;
    std::deque<Point> points_;
    bool is_polled_ = false;
    int restarts_ = 0;
    double first_s_ = 0;
    double base_s_ = 0;
    double shown_s_ = 0;
};

}  // namespace tactus
