// Offers an emulated device as a serial port, or on the network.
#pragma once

#include "device/emulation/emulated_device.h"
#include "device/emulation/wire.h"
#include "device/transport/host_clock.h"
#include "device/transport/packet_framing.h"

namespace tactus {

struct PortOptions {
    bool takes_any_baud = false;  ///< else bytes are garbled both ways while the host's speed is not the device's
    double bootloader_s = 0;  ///< it starts only after this long without a byte from the host, as an Arduino Mega does
    std::optional<uint16_t> tcp_port;
};

/// An emulated device on a pseudo-terminal or a TCP port. It is switched on when the host first opens that.
class EmulatedPort {
public:
    EmulatedPort(const SourceSpec& device, const SourceSpec& signal, const EmulationOptions& options = {},
                 const PortOptions& port = {});

    const std::string& path() const { return address_; }
    std::string source_text() const { return device_.source_at(path()); }

    /// Exchanges what is due. False once the signal has ended and the host has had time to read it.
    bool advance(double now_s);

private:
    EmulatedDevice device_;
    double bootloader_s_;
    std::optional<int> baud_;  ///< where it matters
    std::unique_ptr<Wire> wire_;
    std::string address_;
    PacketReader commands_;
    std::string unsent_;
    std::optional<double> start_s_;
    double busy_until_s_ = 0;
};

}  // namespace tactus
