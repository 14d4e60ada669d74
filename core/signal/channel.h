// One signal of a record or a device: its kind, unit, rate and calibration.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tactus {

/// Stands in a run of samples wherever there was no signal.
inline constexpr double missing_sample = std::numeric_limits<double>::quiet_NaN();
inline constexpr std::string_view uncalibrated_unit = "counts";

/// The cause of a gap that a device blames on its electrodes.
inline constexpr std::string_view lead_off_cause = "lead off";

/// What a channel holds, which decides how it is analysed and drawn.
enum class ChannelKind : uint8_t {
    ecg,
    sound,  ///< a phonocardiogram
    pulse,  ///< a photoplethysmogram
    breathing,
    motion,
    intervals,  ///< the rate or the RR intervals of a device that counts the beats itself
    other
};

inline constexpr std::array<std::string_view, 7> channel_kind_names{"ecg",    "sound",     "pulse", "breathing",
                                                                    "motion", "intervals", "other"};

constexpr std::string_view channel_kind_name(ChannelKind kind) {
    return channel_kind_names.at(static_cast<size_t>(kind));
}

std::optional<ChannelKind> channel_kind_named(std::string_view name);

/// For a file or a device that gives only a name and a unit. An unknown voltage or count is taken for an ECG.
ChannelKind guess_channel_kind(std::string_view name, std::string_view unit);

struct Channel {
    std::string name;
    std::string unit{uncalibrated_unit};
    double rate_hz = 0;
    double counts_per_unit = 1;
    double zero_count = 0;
    std::optional<ChannelKind> stated_kind;  ///< by the device, the file or the user

    ChannelKind kind() const { return stated_kind ? *stated_kind : guess_channel_kind(name, unit); }

    double to_physical(double count) const { return (count - zero_count) / counts_per_unit; }

    /// Undoes to_physical, rounding error included: a whole count comes back whole.
    double to_count(double value) const {
        const double count = value * counts_per_unit + zero_count;
        const double whole = std::round(count);
        return to_physical(whole) == value ? whole : count;
    }

    bool operator==(const Channel&) const = default;
};

/// A segment of time, in seconds from the record's start.
struct TimeSpan {
    double start_s = 0;
    double end_s = 0;

    bool contains(double time_s) const { return time_s >= start_s && time_s <= end_s; }
};

bool any_contains(std::span<const TimeSpan> spans, double time_s);

/// Empty where the channel is not a calibrated voltage.
std::optional<double> millivolts_per_unit(const Channel& channel);

inline bool is_ecg(const Channel& channel) {
    return channel.kind() == ChannelKind::ecg;
}

inline bool is_heart_sound(const Channel& channel) {
    return channel.kind() == ChannelKind::sound;
}

constexpr bool is_pulse_or_breathing(ChannelKind kind) {
    return kind == ChannelKind::pulse || kind == ChannelKind::breathing;
}

/// Whether beats can be found in it.
inline bool shows_the_heart(const Channel& channel) {
    return is_ecg(channel) || is_heart_sound(channel);
}

/// The two channels of a device that counts the beats itself. RR is 0 but for one sample at each beat.
inline bool is_reported_rate(const Channel& channel) {
    return channel.unit == "bpm" && channel.kind() == ChannelKind::intervals;
}

inline bool is_reported_rr(const Channel& channel) {
    return channel.unit == "ms" && channel.kind() == ChannelKind::intervals;
}

/// All that hold an ECG. In a sleep study most voltages are something else, so there an ECG must be named as one, if
/// any is.
std::vector<size_t> ecg_channels(std::span<const Channel> channels);

/// The channels that `choice` names (an index from 0, or a name in any letter case); all ECG leads if it is empty,
/// or else the first heart sound.
/// `origin` is the file or port named in errors.
std::vector<size_t> choose_leads(std::span<const Channel> channels, std::string_view choice, std::string_view origin);

}  // namespace tactus
