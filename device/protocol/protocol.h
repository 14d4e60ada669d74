#pragma once

#include <memory>
#include <span>

#include "core/signal/channel.h"
#include "device/protocol/setting.h"

namespace tactus {

class SourceSpec;

inline constexpr std::string_view lead_off_cause = "lead off";

/// Where a driver puts what it has decoded.
class SampleSink {
public:
    virtual ~SampleSink() = default;

    /// A stream is channels sampled together; streams are numbered from 0. A rate of 0 is measured from arrival.
    virtual size_t open_stream(std::vector<Channel> channels) = 0;

    /// One count for each channel.
    virtual void add(size_t stream, std::span<const double> frame) = 0;
    virtual void add_missing(size_t stream, int64_t count, std::string_view cause) = 0;
};

/// The host's side of a protocol. It sees bytes and is told the time; it knows no port and no clock.
class Driver {
public:
    enum class Condition { fine, lead_off, unreadable, ended };

    virtual ~Driver() = default;

    virtual void receive(std::string_view /*bytes*/, SampleSink& /*sink*/) {}

    /// Called many times a second, with the time since the source was started.
    virtual void advance(double /*elapsed_s*/, SampleSink& /*sink*/) {}

    /// No more bytes will follow on from those received.
    virtual void disconnect(SampleSink& /*sink*/) {}

    /// Changes a setting that is declared adjustable.
    virtual void adjust(std::string_view /*setting*/, std::string_view /*value*/) {}

    /// Where the address is adjustable, what it is now.
    virtual std::string_view address() const { return {}; }

    virtual Condition condition() const { return Condition::fine; }
};

/// The device's side of a protocol.
class Emulator {
public:
    virtual ~Emulator() = default;

    /// Appends what the device sends for one count of each channel.
    virtual void encode(std::span<const double> frame, std::string& bytes) = 0;

    /// The settings with which a driver reads this device best, as `name=value&…`.
    virtual std::string settings() const = 0;
};

struct Protocol {
    std::string_view name;
    std::string_view title;
    std::string_view badge;  ///< shown all the while, for what is not a living patient
    Setting address;
    std::vector<Setting> settings;
    std::unique_ptr<Driver> (*make_driver)(const SourceSpec& spec) = nullptr;
    std::unique_ptr<Emulator> (*make_emulator)(std::span<const Channel> channels) = nullptr;
};

std::span<const Protocol> protocols();

/// Throws InputError if there is none.
const Protocol& protocol_named(std::string_view name);

/// The protocols and their settings, for `--help`.
std::string describe_protocols();

}  // namespace tactus
