// Describes a kind of source, and lists all of them.
#pragma once

#include <memory>
#include <span>

#include "core/signal/channel.h"
#include "device/protocol/driver.h"
#include "device/protocol/emulator.h"
#include "device/protocol/setting.h"
#include "device/transport/transport.h"

namespace tactus {

class SourceSpec;

/// How `auto:` knows a device on a byte stream.
struct Signature {
    struct Match {
        size_t usable_bytes = 0;  ///< at the end of what was heard; none of an answer
        std::string_view setting;
        std::string_view value;
    };

    /// Whether what was heard ends in this protocol's stream, or holds its answer. Noise may come first.
    std::optional<Match> (*recognize)(std::string_view heard) = nullptr;

    /// What makes a silent device answer; the parts are sent with pauses between. Devices are asked in the order of
    /// their turns, so that a question reaches only those to which it does no harm.
    std::vector<std::string_view> question;
    int turn = 0;
    bool has_any_baud = false;  ///< else it is asked at its usual speed alone
};

struct Protocol {
    std::string_view name;
    std::string_view title;
    std::string_view badge;  ///< shown all the while, for what is not a living patient
    Setting address;
    std::vector<Setting> settings;
    std::optional<Gatt> gatt;        ///< absent for a byte stream
    std::string_view advertised_as;  ///< how the names of such devices start, in lower case
    double patience_s = 5;           ///< a radio or network link that is silent for longer is opened anew
    Signature signature;
    std::unique_ptr<Driver> (*make_driver)(const SourceSpec& spec) = nullptr;
    std::unique_ptr<Emulator> (*make_emulator)(const SourceSpec& spec, EmulatedSignal& signal) = nullptr;

    bool has_link() const { return address.kind == Setting::Kind::link || address.kind == Setting::Kind::stream; }
};

template <typename Concrete>
std::unique_ptr<Driver> driver_of(const SourceSpec& spec) {
    return std::make_unique<Concrete>(spec);
}

template <typename Concrete>
std::unique_ptr<Emulator> emulator_of(const SourceSpec& spec, EmulatedSignal& signal) {
    return std::make_unique<Concrete>(spec, signal);
}

/// What devices have in common.
inline const Setting link_address{"port", "Port or address", Setting::Kind::link};

inline Setting baud_setting(std::string_view usual) {
    return {"baud", "Baud rate", Setting::Kind::whole_number, 50, 12000000, "bit/s", usual};
}

/// How long to say nothing after opening a serial port, for a device that may be an Arduino.
Setting wait_setting();

/// By that setting; 0 on other links.
double silent_after_opening_s(const SourceSpec& spec);

/// For devices that answer time polls.
Setting sync_setting();
Setting ki_setting();

/// Every device has these too; they are what calibration finds.
std::span<const Setting> calibration_settings();

std::span<const Protocol> protocols();

/// Throws InputError if there is none.
const Protocol& protocol_named(std::string_view name);

/// By what a Bluetooth device advertises; null if nothing gives it away.
const Protocol* guess_protocol(std::string_view device_name, std::span<const std::string> services);

/// The protocols and their settings, for `--help`.
std::string describe_protocols();

}  // namespace tactus
