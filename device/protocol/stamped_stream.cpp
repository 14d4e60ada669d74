#include "device/protocol/stamped_stream.h"

#include <utility>

namespace tactus {
namespace {

constexpr size_t packets_that_prove_a_loss = 3;

/// A packet that follows a lost one comes at least two packets' time after the last.
constexpr double late_arrival_packets = 1.5;

}  // namespace

void StampedStream::add(Host& host, double stamp_s, std::span<const double> counts, DeviceReport& report) {
    const auto samples = static_cast<int64_t>(counts.size() / stream_.channels().size());
    const int64_t samples_before = std::exchange(last_samples_, samples);
    Packet packet{stamp_s, {counts.begin(), counts.end()}, stamp_ == Stamp::of_last_sample ? samples : samples_before};
    const double waited_s = host.now_s() - std::exchange(arrived_s_, host.now_s());
    const bool came_late = waited_s * tracker_.rate_hz() > late_arrival_packets * static_cast<double>(samples);

    const bool shows_loss = shows_loss_after_held(packet);
    if (!shows_loss) release(false, host, report);
    held_.push_back(std::move(packet));
    if (!shows_loss || came_late || held_.size() == packets_that_prove_a_loss) release(true, host, report);
}

/// Even if the stamps that are held were wrong.
bool StampedStream::shows_loss_after_held(const Packet& packet) const {
    TimestampTracker trial = tracker_;
    for (const Packet& earlier : held_) trial.pass(earlier.since_last_stamp);
    return trial.advance(packet.stamp_s, packet.since_last_stamp) > 0;
}

void StampedStream::release(bool believes_stamps, Host& host, DeviceReport& report) {
    const size_t width = stream_.channels().size();
    for (const Packet& packet : std::exchange(held_, {})) {
        const auto samples = static_cast<int64_t>(packet.counts.size() / width);
        if (!believes_stamps) tracker_.pass(packet.since_last_stamp);
        const int64_t missing = believes_stamps ? tracker_.advance(packet.stamp_s, packet.since_last_stamp) : 0;
        report.lost_packets += (missing + samples - 1) / samples;
        stream_.add_missing(host, missing, lost_packet_cause);
        const size_t stamped_at = stamp_ == Stamp::of_last_sample ? packet.counts.size() - width : 0;
        for (size_t at = 0; at < packet.counts.size(); at += width) {
            stream_.add(host, std::span(packet.counts).subspan(at, width));
            if (at == stamped_at && !tracker_.doubts_last()) stream_.stamp(host, std::llround(packet.stamp_s / tick_s));
        }
        stream_.set_rate(host, tracker_.rate_hz());
    }
}

void StampedStream::interrupt(Host& host, DeviceReport& report) {
    release(true, host, report);
    tracker_.forget();
}

void StampedStream::restart(Host& host, DeviceReport& report) {
    interrupt(host, report);
    stream_.add_missing(host, 1, "restarted");
}

}  // namespace tactus
