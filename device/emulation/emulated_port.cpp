#include "device/emulation/emulated_port.h"

namespace tactus {
namespace {

/// Some programs empty a port just after opening it.
constexpr double start_up_s = 0.1;

/// Bytes that the host has not read are lost when the terminal closes.
constexpr double linger_s = 1;

/// Like a real device, it drops samples when the host does not read.
constexpr size_t most_unsent_bytes = 16 << 20;

}  // namespace

bool EmulatedPort::advance(double now_s) {
    const bool heard = terminal_.host_is_listening();
    if (!start_s_ && heard) start_s_ = now_s + start_up_s;
    if (!start_s_ || now_s < *start_s_) return true;
    const double time_s = now_s - *start_s_;
    const bool framed = device_.spec().protocol().gatt.has_value();
    if (framed) {
        commands_.read(terminal_.read(), [&](size_t, std::string_view packet) { device_.receive(packet, time_s); });
    } else {
        device_.receive(terminal_.read(), time_s);
    }
    for (const Packet& packet : device_.advance(time_s)) {
        if (unsent_.size() < most_unsent_bytes)
            unsent_ += framed ? frame_packet(packet.endpoint, packet.bytes) : packet.bytes;
    }
    if (busy_until_s_ == 0 || !device_.has_finished(time_s) || unsent_.size() > 256) busy_until_s_ = now_s + linger_s;
    unsent_.erase(0, heard ? terminal_.write(unsent_) : unsent_.size());
    return now_s < busy_until_s_;
}

}  // namespace tactus
