// Pairs with a Bluetooth device, and passes its questions on to the user.
#pragma once

#include <QObject>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace tactus {

struct PairingQuestion {
    enum class Kind : uint8_t {
        pin,         ///< the device's own PIN, of up to 16 characters
        passkey,     ///< the six digits that the device shows
        comparison,  ///< whether the device shows `code` too
        display      ///< `code` is to be typed on the device; this can only be refused
    };

    Kind kind = Kind::pin;
    std::string device_name;
    std::string code;

    /// Nothing refuses. Any text agrees to a comparison.
    std::function<void(const std::optional<std::string>&)> answer;
};

/// Shows a question, on the main thread. What it returns is deleted when the question no longer stands.
using PairingHandler = std::function<QObject*(const PairingQuestion&)>;

/// For the main thread. Without a handler, only devices that ask nothing can be paired.
void set_pairing_handler(PairingHandler handler);

struct PairingOutcome {
    std::string problem;  ///< empty if the device is paired
    bool is_worth_retrying = true;
};

/// The device must be known to BlueZ. `done` is called on this thread. Destroying the result cancels the pairing.
std::unique_ptr<QObject> start_pairing(const std::string& mac, const std::function<void(const PairingOutcome&)>& done);

}  // namespace tactus
