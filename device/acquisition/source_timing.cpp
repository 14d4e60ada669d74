#include "device/acquisition/source_timing.h"

#include "device/transport/host_clock.h"

namespace tactus {

SourceTiming::SourceTiming(SourceId source, const SourceSpec& spec, std::optional<TickScale> scale, Announce announce)
    : source_(source), is_stamped_(scale.has_value()), announce_(std::move(announce)), wanted_{spec.text()} {
    if (spec.has_setting("lag")) wanted_.lag_s = *spec.number("lag") / 1000;
    if (spec.has_setting("sync")) {
        // A node that is the master runs the regulator, and the host follows it with the same.
        const bool node_is_master = spec.has_setting("master") && spec.value("master") == "node";
        wanted_.method = node_is_master ? SyncMethod::regulator : sync_method_named(spec.value("sync"));
        wanted_.ki = spec.number("ki").value_or(Regulator::usual_ki);
    }
    if (scale) start(*scale);
}

void SourceTiming::start(TickScale scale) {
    wanted_.scale = scale;
    setup_ = std::make_shared<ClockSetup>(wanted_);
    clock_.emplace(wanted_);
}

void SourceTiming::add(const Poll& poll) {
    is_polled_ |= poll.sent_s.has_value();
    reading_ = clock_->add(poll);
    last_poll_ = poll;
    announce_({source_, setup_, poll, utc_now_s()});
}

SampleTimes SourceTiming::place(Stream& stream, Block& block, double rate_hz) {
    if (!clock_) start({1 / rate_hz});
    if (!is_stamped_ && !block.is_gap()) block.stamp = Stamp{block.length - 1, block.end_sample() - 1};
    if (block.stamp && !is_polled_) {
        if (const auto poll = stream.arrivals.offer(block, rate_hz, wanted_.scale.tick_s)) add(*poll);
    }
    return stream.clock.place(block, rate_hz, *clock_);
}

void SourceTiming::interrupt() {
    if (clock_) clock_->interrupt();
    reading_.reset();
}

void SourceTiming::set_lag(double lag_s) {
    wanted_.lag_s = lag_s;
    if (clock_) clock_->set_lag(lag_s);
}

}  // namespace tactus
