#include "core/sync/stream_clock.h"

#include <algorithm>
#include <utility>

namespace tactus {
namespace {

constexpr double largest_correction = 0.1;
constexpr double picked_every_s = 0.25;
constexpr double settled_after_s = 5;
constexpr double measured_over_s = 25;

/// A crystal is closer than this, and keeps its round figure.
constexpr double least_rate_error = 0.002;

}  // namespace

SampleTimes StreamClock::place(const Block& block, double rate_hz, const NodeClock& clock) {
    const double spacing_s = 1 / rate_hz;
    const auto length = static_cast<double>(block.length);
    const auto skipped = static_cast<double>(block.first_sample - next_sample_);
    const double by_arrival_s = block.arrived_s - (length - 1) * spacing_s;
    SampleTimes times{last_s_ ? *last_s_ + (skipped + 1) * spacing_s : by_arrival_s, spacing_s};
    if (block.is_gap()) {
        stamp_.reset();
        if (length * spacing_s > 1) {
            first_arrival_s_.reset();
            measured_from_.reset();
        }
        return times;
    }
    if (block.stamp) {
        stamp_ = block.stamp;
        stamp_->sample += block.first_sample;
    }
    std::optional<double> end_s;
    if (stamp_)
        end_s = stamp_->host_s ? *stamp_->host_s - clock.setup().lag_s : clock.host_s(stamp_->ticks, block.arrived_s);
    if (end_s) *end_s += static_cast<double>(block.end_sample() - 1 - stamp_->sample) * spacing_s;

    if (end_s && is_credible(*end_s + clock.setup().lag_s, block.arrived_s)) {
        if (!last_s_ || skipped > 0) {
            times.first_s = *end_s - (length - 1) * spacing_s;
            if (last_s_) times.first_s = std::max(times.first_s, *last_s_ + spacing_s);
        } else {
            times.spacing_s = std::clamp((*end_s - *last_s_) / length, (1 - largest_correction) * spacing_s,
                                         (1 + largest_correction) * spacing_s);
            times.first_s = *last_s_ + times.spacing_s;
        }
    }
    last_s_ = times.at(block.length - 1);
    next_sample_ = block.end_sample();
    measure_rate(block, rate_hz);
    return times;
}

void StreamClock::measure_rate(const Block& block, double rate_hz) {
    // A long gap's length is itself reckoned from the claimed rate, so after one the measuring starts anew.
    if (!first_arrival_s_) first_arrival_s_ = block.arrived_s;
    if (block.arrived_s - *first_arrival_s_ < settled_after_s || std::abs(block.arrived_s - *last_s_) > 1) return;
    if (!measured_from_) measured_from_ = {next_sample_, *last_s_};
    const double span_s = *last_s_ - measured_from_->second;
    if (span_s < measured_over_s) return;
    const double measured_hz = static_cast<double>(next_sample_ - measured_from_->first) / span_s;
    const double off_by = std::abs(measured_hz / rate_hz - 1);
    if (off_by < steepest_drift && (true_rate_hz_ || off_by > least_rate_error)) true_rate_hz_ = measured_hz;
}

std::optional<Poll> ArrivalPicker::offer(const Block& block, double rate_hz, double tick_s) {
    // Only the last sample of a block can have come at once.
    const double after_stamp_s = static_cast<double>(block.length - 1 - block.stamp->sample) / rate_hz;
    const Poll poll{.ticks = block.stamp->ticks + std::llround(after_stamp_s / tick_s), .received_s = block.arrived_s};
    const auto since_s = [&](int64_t ticks) { return static_cast<double>(poll.ticks - ticks) * tick_s; };
    if (!best_ || poll.received_s - best_->received_s < since_s(best_->ticks)) best_ = poll;
    if (picked_at_ticks_ && std::abs(since_s(*picked_at_ticks_)) < picked_every_s) return std::nullopt;
    picked_at_ticks_ = poll.ticks;
    return std::exchange(best_, std::nullopt);
}

}  // namespace tactus
