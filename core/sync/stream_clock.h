// Puts each sample of a stream on the host's clock.
#pragma once

#include "core/sync/block.h"
#include "core/sync/node_clock.h"

namespace tactus {

/// When the samples of a block were taken, on the host's clock.
struct SampleTimes {
    double first_s = 0;
    double spacing_s = 0;

    double at(int64_t index) const { return first_s + spacing_s * static_cast<double>(index); }
};

/// Gives each sample of a stream its time. Times never run backwards, and except across a gap the step from one
/// sample to the next is within a tenth of the rate's.
class StreamClock {
public:
    SampleTimes place(const Block& block, double rate_hz, const NodeClock& clock);

    /// The rate by the host's clock, once half a minute has shown that it is not the one that the device claims.
    std::optional<double> true_rate_hz() const { return true_rate_hz_; }

private:
    void measure_rate(const Block& block, double rate_hz);

    std::optional<double> first_arrival_s_;
    std::optional<std::pair<int64_t, double>> measured_from_;
    std::optional<double> true_rate_hz_;
    std::optional<Stamp> stamp_;  ///< its sample counts from the stream's start
    std::optional<double> last_s_;
    int64_t next_sample_ = 0;
};

/// Makes polls of the stamps of a device that answers none: the least delayed of each quarter of a second.
class ArrivalPicker {
public:
    /// The block must have a stamp.
    std::optional<Poll> offer(const Block& block, double rate_hz, double tick_s);

private:
    std::optional<Poll> best_;
    std::optional<int64_t> picked_at_ticks_;
};

/// A stamp that puts a sample after its arrival, or very long before, is damaged or from before a restart.
inline bool is_credible(double taken_s, double arrived_s) {
    return taken_s < arrived_s + 0.5 && taken_s > arrived_s - 10;
}

}  // namespace tactus
