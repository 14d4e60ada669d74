// Drives a driver from a test, and keeps what it gives.
#pragma once

#include <cmath>

#include "core/sync/block.h"
#include "device/emulation/emulated_device.h"
#include "tests/support/hex.h"

namespace tactus::test {

using Frames = std::vector<std::vector<double>>;

/// Stands for a missing count, because NaN does not compare.
inline constexpr double lost = -999999;

/// A host that keeps all that a driver says.
struct Collector : Host {
    std::vector<std::vector<Channel>> streams;
    std::vector<Frames> counts;
    std::vector<double> rates_hz;
    std::vector<std::string> sent;
    std::vector<Poll> polls;
    std::vector<Stamp> stamps;  ///< of the first stream
    double time_s = 0;

    size_t open_stream(std::vector<Channel> channels, int64_t capture_samples) override;
    void add(size_t stream, std::span<const double> frame) override;
    void add_missing(size_t stream, int64_t count, std::string_view cause) override;
    void set_rate(size_t stream, double rate_hz) override { rates_hz[stream] = rate_hz; }
    void stamp(size_t stream, int64_t ticks, std::optional<double> host_s) override {
        if (stream == 0) stamps.push_back({std::ssize(counts[0]) - 1, ticks, host_s});
    }
    void polled(const Poll& poll) override { polls.push_back(poll); }
    void send(std::string_view bytes) override { sent.emplace_back(bytes); }
    double now_s() const override { return time_s; }

    void advance(Driver& driver, double to_s);

    /// Of the first stream.
    Frames frames() const { return counts.empty() ? Frames{} : counts[0]; }

    /// The physical values of the first channel of this name, and its rate.
    std::vector<double> values(std::string_view channel) const;
    double rate_of(std::string_view channel) const;
};

std::unique_ptr<Driver> driver_for(const std::string& source);

/// Feeds a stream to a new driver, in pieces of one size.
Collector decode(const std::string& source, std::string_view bytes, size_t piece = 1 << 20);

/// A driver and its emulator, talking in simulated time.
struct Conversation {
    Conversation(const std::string& source, const std::string& signal, const LinkFaults& faults = {});
    void run_until(double end_s);

    EmulatedDevice device;
    std::unique_ptr<Driver> driver;
    Collector host;
    std::vector<Packet> packets;
    size_t commands_passed = 0;
};

}  // namespace tactus::test
