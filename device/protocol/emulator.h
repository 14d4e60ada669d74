// The interface of a protocol's emulator.
#pragma once

#include <algorithm>
#include <utility>

#include "core/signal/channel.h"
#include "core/simulation/other_signals.h"

namespace tactus {

/// What an emulated device measures. Times are those of the device's own clock, and may go back a few seconds.
class EmulatedSignal {
public:
    virtual ~EmulatedSignal() = default;

    virtual const std::vector<Channel>& channels() const = 0;

    /// In the channel's unit; missing where the leads are off, and past the end.
    virtual double at(size_t channel, double time_s) = 0;
    virtual bool has_ended_by(double time_s) = 0;

    /// Centred, and scaled so that the first seconds reach to about 1.
    virtual double normalized(size_t channel, double time_s) = 0;

    virtual Motion motion(double time_s) = 0;

    /// A signal with no calibration is taken to reach to about 1 mV.
    double millivolts(size_t channel, double time_s) {
        const std::optional<double> scale = millivolts_per_unit(channels()[channel]);
        return scale ? *scale * at(channel, time_s) : normalized(channel, time_s);
    }
};

struct Packet {
    size_t endpoint = 0;
    std::string bytes;
};

/// The device's side of a protocol.
class Emulator {
public:
    explicit Emulator(EmulatedSignal& signal) : signal_(signal) {}
    virtual ~Emulator() = default;

    /// Sends what is due by this time of the device's clock.
    virtual void advance(double now_s) = 0;

    /// From the host: a whole packet, or any part of a stream.
    virtual void receive(std::string_view /*bytes*/, double /*now_s*/) {}

    /// The radio link has broken, and the device runs on.
    virtual void lose_link() {}

    /// Whether all of the signal has been sent.
    virtual bool has_finished(double now_s) { return signal_.has_ended_by(now_s); }

    /// What a driver should be told beyond the emulator's own settings, as `name=value&…`.
    virtual std::string settings() const { return {}; }

    std::vector<Packet> take_sent() { return std::exchange(sent_, {}); }

protected:
    void send(std::string bytes, size_t endpoint = 0) { sent_.push_back({endpoint, std::move(bytes)}); }

    EmulatedSignal& signal_;

private:
    std::vector<Packet> sent_;
};

/// The moments at which a device takes its samples.
class SampleClock {
public:
    explicit SampleClock(double rate_hz = 0, double start_s = 0) : rate_hz_(rate_hz), start_s_(start_s) {}

    /// Whether this many more have been taken by now. A clock with no rate stands still.
    bool has(int64_t count, double now_s) const { return rate_hz_ > 0 && time_of(next_ + count - 1) <= now_s; }

    /// The time of the next sample, which is then counted as sent.
    double take() { return time_of(next_++); }
    double next_s() const { return time_of(next_); }
    int64_t taken() const { return next_; }

private:
    double time_of(int64_t sample) const { return start_s_ + static_cast<double>(sample) / rate_hz_; }

    double rate_hz_;
    double start_s_;
    int64_t next_ = 0;
};

/// What a converter makes of a value. With the leads off it rests at `off`.
inline int64_t converted(double count, int64_t lowest, int64_t highest, int64_t off = 0) {
    if (std::isnan(count)) return off;
    return std::llround(std::clamp(count, static_cast<double>(lowest), static_cast<double>(highest)));
}

}  // namespace tactus
