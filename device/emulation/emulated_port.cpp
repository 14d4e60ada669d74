#include "device/emulation/emulated_port.h"

namespace tactus {
namespace {

/// Some programs empty a port just after opening it.
constexpr double start_up_s = 0.1;

/// Bytes that the host has not read are lost when the terminal closes.
constexpr double linger_s = 1;

/// Like a real device, it drops samples when the host does not read.
constexpr size_t most_unsent_bytes = 16 << 20;

std::optional<int> baud_of(const SourceSpec& device) {
    return device.has_setting("baud") ? std::optional(static_cast<int>(*device.number("baud"))) : std::nullopt;
}

}  // namespace

EmulatedPort::EmulatedPort(const SourceSpec& device, const SourceSpec& signal, const EmulationOptions& options,
                           const PortOptions& port)
    : device_(device, signal, options),
      bootloader_s_(port.bootloader_s),
      baud_(port.takes_any_baud || port.tcp_port ? std::nullopt : baud_of(device)),
      wire_(port.tcp_port ? make_tcp_wire(*port.tcp_port) : make_terminal_wire(baud_of(device).value_or(usual_baud))),
      address_(wire_->address()) {}

bool EmulatedPort::advance(double now_s) {
    const bool heard = wire_->host_is_listening();
    if (!start_s_ && heard) start_s_ = now_s + std::max(start_up_s, bootloader_s_);
    if (start_s_ && now_s < *start_s_ && bootloader_s_ > 0 && !wire_->read().empty()) start_s_ = now_s + bootloader_s_;
    if (!start_s_ || now_s < *start_s_) return true;
    const double time_s = now_s - *start_s_;
    const int host_baud = baud_ ? *wire_->host_baud() : 0;
    const bool framed = device_.spec().protocol().gatt.has_value();
    if (framed) {
        commands_.read(wire_->read(), [&](size_t, std::string_view packet) { device_.receive(packet, time_s); });
    } else {
        device_.receive(as_heard_at(wire_->read(), host_baud, baud_.value_or(0)), time_s);
    }
    for (const Packet& packet : device_.advance(time_s)) {
        if (unsent_.size() >= most_unsent_bytes) break;
        unsent_ += framed ? frame_packet(packet.endpoint, packet.bytes)
                          : as_heard_at(packet.bytes, baud_.value_or(0), host_baud);
    }
    if (busy_until_s_ == 0 || !device_.has_finished(time_s) || unsent_.size() > 256) busy_until_s_ = now_s + linger_s;
    unsent_.erase(0, heard ? wire_->write(unsent_) : unsent_.size());
    return now_s < busy_until_s_;
}

}  // namespace tactus
