// The interface of a link that carries bytes, and the addresses of links.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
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

        /// Also after pairing on an open link, since what was written before has been refused.
        virtual void link_opened() = 0;

        /// A whole packet where the protocol has a GATT layout; else any part of the stream, on endpoint 0.
        virtual void bytes_received(size_t endpoint, std::string_view bytes) = 0;
        virtual void battery_reported(int percent) = 0;

        /// The link could not be opened, or broke.
        virtual void link_closed(const std::string& cause) = 0;

        /// For a BLE link that was made with no GATT layout: the one to use, given the device's name and services.
        virtual const Gatt& choose_gatt(const std::string& /*name*/, std::span<const std::string> /*services*/) {
            return nordic_uart;
        }
    };

    virtual ~Transport() = default;

    /// The listener hears of the outcome, at once or later.
    virtual void open() = 0;
    virtual void write(std::string_view bytes) = 0;

    /// Sends what was written, hands over what has arrived, and lets go of the link. The listener hears no more.
    virtual void close() = 0;

    /// Of a serial port, which stays open, since opening resets some boards. What has not been read is dropped.
    virtual void set_baud(int /*baud*/) {}

    /// The link may be waiting for a person, so its silence is no fault.
    virtual bool is_pairing() const { return false; }

    /// Once it has closed: false if another try would end the same way, or ask the same question again.
    virtual bool is_worth_retrying() const { return true; }
};

/// A serial port's path, `spp/MAC`, `ble/MAC` or `tcp/HOST:PORT`; or the name of a Lab Streaming Layer stream.
struct LinkAddress {
    enum class Kind { serial, spp, ble, tcp, lsl };

    Kind kind = Kind::serial;
    std::string place;

    /// Empty if a Bluetooth or network address is malformed.
    static std::optional<LinkAddress> parse(std::string_view text);
    std::string text() const;

    bool is_radio() const { return kind == Kind::spp || kind == Kind::ble; }

    /// The number of a pseudo-terminal that has gone is given to the next terminal window.
    bool may_reopen() const { return !place.starts_with("/dev/pts/"); }
};

inline constexpr int usual_baud = 115200;

/// `gatt` is null for a protocol that is a byte stream.
std::unique_ptr<Transport> make_transport(const LinkAddress& address, int baud, const Gatt* gatt,
                                          Transport::Listener& listener);

}  // namespace tactus
