// The device's end of what an emulator is offered on: a pseudo-terminal, or a TCP port of this computer.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace tactus {

/// Nothing here waits.
class Wire {
public:
    virtual ~Wire() = default;

    /// What the host opens.
    virtual std::string address() const = 0;
    virtual bool host_is_listening() = 0;
    virtual std::string read() = 0;

    /// Returns how many bytes it took.
    virtual size_t write(std::string_view bytes) = 0;

    /// The speed that the host has set, where there is one.
    virtual std::optional<int> host_baud() const { return std::nullopt; }
};

/// It starts at `baud`, so that a program which sets none reads it rightly.
std::unique_ptr<Wire> make_terminal_wire(int baud);

/// On the loopback address alone, for one host at a time. Port 0 picks a free one. Throws InputError if it is taken.
std::unique_ptr<Wire> make_tcp_wire(uint16_t port);

/// What a serial receiver at one speed makes of bytes that are sent back to back at another, both 8N1. Like a USB
/// bridge, it passes on a byte whose stop bit is wrong.
std::string as_heard_at(std::string_view bytes, double sent_baud, double heard_baud);

}  // namespace tactus
