// Fills in lost packets from their time stamps.
#pragma once

#include "core/sync/timestamp_tracker.h"
#include "device/protocol/driver.h"

namespace tactus {

/// A stream whose packets carry a time stamp and no counter.
class StampedStream {
public:
    enum class Stamp { of_first_sample, of_last_sample };

    static TickScale scale(double wrap_s) { return {tick_s, std::llround(wrap_s / tick_s)}; }

    StampedStream(const std::vector<Channel>& channels, Stamp stamp, double wrap_s)
        : stream_(channels), stamp_(stamp), follower_(channels[0].rate_hz, wrap_s) {}

    /// `counts` is whole frames.
    void add(Host& host, double stamp_s, std::span<const double> counts, DeviceReport& report) {
        const size_t width = stream_.channels().size();
        const auto samples = static_cast<int64_t>(counts.size() / width);
        const int64_t missing = follower_.advance(stamp_s, stamp_ == Stamp::of_last_sample ? samples : last_samples_);
        last_samples_ = samples;
        report.lost_packets += (missing + samples - 1) / samples;
        stream_.add_missing(host, missing, lost_packet_cause);
        const size_t stamped_at = stamp_ == Stamp::of_last_sample ? counts.size() - width : 0;
        for (size_t at = 0; at < counts.size(); at += width) {
            stream_.add(host, counts.subspan(at, width));
            if (at == stamped_at) stream_.stamp(host, std::llround(stamp_s / tick_s));
        }
        stream_.set_rate(host, follower_.rate_hz());
    }

    void restart() { follower_.forget(); }

private:
    static constexpr double tick_s = 1e-6;

    LazyStream stream_;
    Stamp stamp_;
    TimestampTracker follower_;
    int64_t last_samples_ = 0;
};

}  // namespace tactus
