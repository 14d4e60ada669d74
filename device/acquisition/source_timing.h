// Times one source's samples.
#pragma once

#include <functional>

#include "device/acquisition/delivery.h"
#include "device/protocol/source_spec.h"

namespace tactus {

/// Puts one source's samples on the acquisition's clock: by its polls, or else by when its stamps or samples arrive.
class SourceTiming {
public:
    using Announce = std::function<void(const ClockPoll&)>;

    struct Stream {
        StreamClock clock;
        ArrivalPicker arrivals;
    };

    /// With no scale the device has no stamps, and each of its samples is a tick.
    SourceTiming(SourceId source, const SourceSpec& spec, std::optional<TickScale> scale, Announce announce);

    void add(const Poll& poll);
    SampleTimes place(Stream& stream, Block& block, double rate_hz);
    void interrupt();

    void set_lag(double lag_s);
    double lag_s() const { return wanted_.lag_s; }

    /// Null until the length of a tick is known.
    std::shared_ptr<const ClockSetup> setup() const { return setup_; }

    std::optional<Poll> last_poll() const { return last_poll_; }
    std::optional<ClockReading> reading() const { return reading_; }

private:
    void start(TickScale scale);

    SourceId source_;
    bool is_stamped_;
    Announce announce_;
    ClockSetup wanted_;
    std::shared_ptr<const ClockSetup> setup_;
    std::optional<NodeClock> clock_;
    bool is_polled_ = false;
    std::optional<Poll> last_poll_;
    std::optional<ClockReading> reading_;
};

}  // namespace tactus
