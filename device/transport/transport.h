// The interface of a link that carries bytes, and the addresses of links.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus {

/// The part of a BLE device's attribute table that a protocol uses.
struct Gatt {
    std::string_view service;
    std::vector<std::string_view> notifying;  ///< a packet's endpoint is the place of its characteristic here
    std::string_view written;                 ///< empty if nothing is ever sent
};

/// The Nordic UART Service, which carries a plain byte stream.
inline const Gatt nordic_uart{"6e400001-b5a3-f393-e0a9-e50e24dcca9e",
                              {"6e400003-b5a3-f393-e0a9-e50e24dcca9e"},
                              "6e400002-b5a3-f393-e0a9-e50e24dcca9e"};

/// Carries bytes, and knows nothing of what they mean. It belongs to the thread that makes it, and is opened once.
class Transport {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void link_opened() = 0;

        /// A whole packet where the protocol has a GATT layout; else any part of the stream, on endpoint 0.
        virtual void bytes_received(size_t endpoint, std::string_view bytes) = 0;
        virtual void battery_reported(int percent) = 0;

        /// The link could not be opened, or broke.
        virtual void link_closed(const std::string& cause) = 0;
    };

    virtual ~Transport() = default;

    /// The listener hears of the outcome, at once or later.
    virtual void open() = 0;
    virtual void write(std::string_view bytes) = 0;

    /// Sends what was written, hands over what has arrived, and lets go of the link. The listener hears no more.
    virtual void close() = 0;
};

/// A serial port's path, `spp/MAC` or `ble/MAC`.
struct LinkAddress {
    enum class Kind { serial, spp, ble };

    Kind kind = Kind::serial;
    std::string place;

    /// Empty if a Bluetooth address is malformed.
    static std::optional<LinkAddress> parse(std::string_view text);
    std::string text() const;

    /// The number of a pseudo-terminal that has gone is given to the next terminal window.
    bool may_reopen() const { return !place.starts_with("/dev/pts/"); }
};

/// `gatt` is null for a protocol that is a byte stream.
std::unique_ptr<Transport> make_transport(const LinkAddress& address, int baud, const Gatt* gatt,
                                          Transport::Listener& listener);

}  // namespace tactus
