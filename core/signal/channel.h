#pragma once

#include <cmath>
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

struct Channel {
    std::string name;
    std::string unit{uncalibrated_unit};
    double rate_hz = 0;
    double counts_per_unit = 1;
    double zero_count = 0;

    double to_physical(double count) const { return (count - zero_count) / counts_per_unit; }

    /// Undoes to_physical, rounding error included: a whole count comes back whole.
    double to_count(double value) const {
        const double count = value * counts_per_unit + zero_count;
        const double whole = std::round(count);
        return to_physical(whole) == value ? whole : count;
    }

    bool operator==(const Channel&) const = default;
};

/// A stretch of time, in seconds from the record's start.
struct TimeSpan {
    double start_s = 0;
    double end_s = 0;

    bool contains(double time_s) const { return time_s >= start_s && time_s <= end_s; }
};

/// Empty where the channel is not a calibrated voltage.
std::optional<double> millivolts_per_unit(const Channel& channel);

/// False for channels whose name or unit says they are something else, such as pressure or breathing.
bool may_be_ecg(const Channel& channel);

/// A channel whose name starts with PCG, for phonocardiogram.
bool is_heart_sound(const Channel& channel);

inline bool shows_the_heart(const Channel& channel) {
    return may_be_ecg(channel) || is_heart_sound(channel);
}

/// The channels that `choice` names (an index from 0, or a name in any letter case); all ECG leads if it is empty,
/// or else the first heart sound.
/// `origin` is the file or port named in errors.
std::vector<size_t> choose_leads(std::span<const Channel> channels, std::string_view choice, std::string_view origin);

}  // namespace tactus
