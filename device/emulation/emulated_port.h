// Offers an emulated device as a serial port.
#pragma once

#include "device/emulation/emulated_device.h"
#include "device/transport/host_clock.h"
#include "device/transport/packet_framing.h"
#include "device/transport/pseudo_terminal.h"

namespace tactus {

/// An emulated device on a pseudo-terminal. It is switched on when the host first opens that.
class EmulatedPort {
public:
    EmulatedPort(const SourceSpec& device, const SourceSpec& signal, const EmulationOptions& options = {})
        : device_(device, signal, options) {}

    const std::string& path() const { return terminal_.path(); }
    std::string source_text() const { return device_.source_at(path()); }

    /// Exchanges what is due. False once the signal has ended and the host has had time to read it.
    bool advance(double now_s);

private:
    EmulatedDevice device_;
    PseudoTerminal terminal_;
    PacketReader commands_;
    std::string unsent_;
    std::optional<double> start_s_;
    double busy_until_s_ = 0;
};

}  // namespace tactus
