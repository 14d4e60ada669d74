// The interface between a protocol's driver and the program that hosts it.
#pragma once

#include <optional>
#include <span>

#include "core/signal/channel.h"
#include "core/sync/poll.h"

namespace tactus {

inline constexpr std::string_view lost_packet_cause = "lost on the link";

/// Where a driver puts what it has decoded, and what it wants sent.
class Host {
public:
    virtual ~Host() = default;

    /// A stream is channels sampled together; streams are numbered from 0. A rate of 0 is measured from arrival.
    /// `capture_samples` is for a device that replays stored captures.
    virtual size_t open_stream(std::vector<Channel> channels, int64_t capture_samples) = 0;

    /// One count for each channel.
    virtual void add(size_t stream, std::span<const double> frame) = 0;
    virtual void add_missing(size_t stream, int64_t count, std::string_view cause) = 0;

    /// The rate by the device's own stamps.
    virtual void set_rate(size_t /*stream*/, double /*rate_hz*/) {}

    /// The device's clock when it took the sample that was added last, and the same by now_s() if the device knows.
    virtual void stamp(size_t /*stream*/, int64_t /*ticks*/, std::optional<double> /*host_s*/) {}

    /// An answered poll, timed by now_s().
    virtual void polled(const Poll& /*poll*/) {}

    virtual void send(std::string_view /*bytes*/) {}

    /// Of a serial port.
    virtual void set_baud(int /*baud*/) {}

    /// Since the link opened.
    virtual double now_s() const = 0;
};

struct ReplayPosition {
    double time_s = 0;
    double length_s = 0;
};

/// What a search has found on a link.
struct FoundDevice {
    std::string source;
    size_t usable_bytes = 0;  ///< how many of the last bytes received are that source's own
};

/// How a device is doing, as far as its driver can tell.
struct DeviceReport {
    enum class Condition { fine, starting, searching, lead_off, unreadable, refused, paused, ended };

    Condition condition = Condition::fine;
    std::string refusal;
    std::string address;  ///< where that can change while the source runs
    int64_t lost_packets = 0;
    std::optional<int> battery_percent;
    std::optional<ReplayPosition> replay;  ///< such a source takes the adjustments `paused` and `position`
};

/// The host's side of a protocol. It sees bytes and is told the time; it knows no port and no clock.
class Driver {
public:
    virtual ~Driver() = default;

    /// The link has opened, for the first time or again.
    virtual void connect(Host& /*host*/) {}
    virtual void receive(size_t /*endpoint*/, std::string_view /*bytes*/, Host& /*host*/) {}

    /// Called many times a second while the link is open.
    virtual void advance(Host& /*host*/) {}

    /// The link is about to be closed on purpose.
    virtual void stop_streaming(Host& /*host*/) {}

    /// No more bytes will follow on from those received.
    virtual void disconnect(Host& /*host*/) {}

    /// Changes a setting that is declared adjustable.
    virtual void adjust(std::string_view /*setting*/, std::string_view /*value*/) {}

    /// Such a device is silent between captures, for as long as it likes.
    virtual bool replays_captures() const { return false; }

    /// The device was asked for an ECG or heart sound, so its other streams alone are no signal.
    virtual bool promises_waveform() const { return false; }

    /// For a device that stamps its samples. Any other is timed by their arrival.
    virtual std::optional<TickScale> tick_scale() const { return std::nullopt; }

    /// False where the samples are made by the host, or come at a pace that says nothing of theirs.
    virtual bool has_clock() const { return !replays_captures(); }

    /// The bytes that are waiting for more. Whatever arrives, this stays small.
    virtual size_t held_bytes() const { return 0; }

    /// From a driver that only searches. It then makes way for the driver of what it has found.
    virtual std::optional<FoundDevice> found() const { return std::nullopt; }

    const DeviceReport& report() const { return report_; }

protected:
    using Condition = DeviceReport::Condition;

    /// Call these for bytes that make no sense and for those that do: a long run of the first is reported.
    void count_unparsed(size_t bytes) {
        unparsed_bytes_ += bytes;
        if (unparsed_bytes_ > most_unparsed_bytes) report_.condition = Condition::unreadable;
    }

    void count_parsed(bool lead_off = false) {
        unparsed_bytes_ = 0;
        report_.condition = lead_off ? Condition::lead_off : Condition::fine;
    }

    DeviceReport report_;

private:
    static constexpr size_t most_unparsed_bytes = 1024;

    size_t unparsed_bytes_ = 0;
};

/// A stream that is opened with its first sample, so that one a device never sends does not show.
class LazyStream {
public:
    explicit LazyStream(std::vector<Channel> channels = {}) : channels_(std::move(channels)) {}

    void add(Host& host, std::span<const double> frame) {
        if (!id_) id_ = host.open_stream(channels_, 0);
        host.add(*id_, frame);
    }

    void add(Host& host, double count) { add(host, {&count, 1}); }

    void add_missing(Host& host, int64_t count, std::string_view cause) const {
        if (id_ && count > 0) host.add_missing(*id_, count, cause);
    }

    void stamp(Host& host, int64_t ticks, std::optional<double> host_s = {}) const {
        if (id_) host.stamp(*id_, ticks, host_s);
    }

    void set_rate(Host& host, double rate_hz) const {
        if (id_) host.set_rate(*id_, rate_hz);
    }

    const std::vector<Channel>& channels() const { return channels_; }

private:
    std::vector<Channel> channels_;
    std::optional<size_t> id_;
};

/// The one lead of a sensor that measures nothing but an ECG.
inline Channel ecg_channel(std::string_view unit, double rate_hz, double counts_per_unit = 1, double zero_count = 0) {
    return {"ECG", std::string(unit), rate_hz, counts_per_unit, zero_count, ChannelKind::ecg};
}

/// The x, y and z of one motion sensor, named as in `Acc X`.
inline std::vector<Channel> three_axes(const Channel& model) {
    std::vector channels(3, model);
    for (size_t i = 0; i < 3; ++i) {
        channels[i].name += std::string{' ', "XYZ"[i]};
        channels[i].stated_kind = ChannelKind::motion;
    }
    return channels;
}

}  // namespace tactus
