// Fills in lost packets from their time stamps.
#pragma once

#include "core/sync/timestamp_tracker.h"
#include "device/protocol/driver.h"

namespace tactus {

/// A stream whose packets carry a time stamp and no counter. One stamp is no proof of a loss: the packet must also
/// have come late, or the packets after it must agree.
class StampedStream {
public:
    enum class Stamp : uint8_t { of_first_sample, of_last_sample };

    static TickScale scale(double wrap_s) { return {tick_s, std::llround(wrap_s / tick_s)}; }

    StampedStream(const std::vector<Channel>& channels, Stamp stamp, double wrap_s)
        : stream_(channels), stamp_(stamp), tracker_(channels[0].rate_hz, wrap_s) {}

    /// `counts` is whole frames.
    void add(Host& host, double stamp_s, std::span<const double> counts, DeviceReport& report);

    /// Hands on what is held. The next stamp follows from nothing.
    void interrupt(Host& host, DeviceReport& report);

    /// The same where the link stays up, and so nothing else would mark the break.
    void restart(Host& host, DeviceReport& report);

private:
    struct Packet {
        double stamp_s;
        std::vector<double> counts;
        int64_t since_last_stamp;  ///< samples
    };

    static constexpr double tick_s = 1e-6;

    bool shows_loss_after_held(const Packet& packet) const;
    void release(bool believes_stamps, Host& host, DeviceReport& report);

    LazyStream stream_;
    Stamp stamp_;
    TimestampTracker tracker_;
    std::vector<Packet> held_;
    int64_t last_samples_ = 0;
    double arrived_s_ = 0;
};

}  // namespace tactus
