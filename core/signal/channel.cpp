#include "core/signal/channel.h"

#include <algorithm>
#include <array>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {

bool any_contains(std::span<const TimeSpan> spans, double time_s) {
    return std::ranges::any_of(spans, [&](const TimeSpan& span) { return span.contains(time_s); });
}

std::optional<double> millivolts_per_unit(const Channel& channel) {
    const std::string unit = lowercase(channel.unit);
    if (unit == "mv") return 1;
    if (unit == "uv" || unit == "µv" || unit == "μv") return 1e-3;
    if (unit == "v") return 1e3;
    return std::nullopt;
}

std::optional<ChannelKind> channel_kind_named(std::string_view name) {
    const auto* found = std::ranges::find(channel_kind_names, name);
    if (found == channel_kind_names.end()) return std::nullopt;
    return static_cast<ChannelKind>(found - channel_kind_names.begin());
}

ChannelKind guess_channel_kind(std::string_view name, std::string_view unit) {
    using enum ChannelKind;
    static constexpr auto by_prefix = std::to_array<std::pair<std::string_view, ChannelKind>>({{"pcg", sound},
                                                                                               {"pleth", pulse},
                                                                                               {"ppg", pulse},
                                                                                               {"resp", breathing},
                                                                                               {"acc", motion},
                                                                                               {"gyr", motion},
                                                                                               {"mag", motion},
                                                                                               {"abp", other},
                                                                                               {"art", other},
                                                                                               {"pap", other},
                                                                                               {"cvp", other},
                                                                                               {"bp", other},
                                                                                               {"spo2", other},
                                                                                               {"co2", other},
                                                                                               {"temp", other},
                                                                                               {"eeg", other},
                                                                                               {"emg", other},
                                                                                               {"eog", other},
                                                                                               {"eda", other}});
    const std::string lower_name = lowercase(name);
    for (const auto& [prefix, kind] : by_prefix) {
        if (lower_name.starts_with(prefix)) return kind;
    }
    if ((name == "HR" && unit == "bpm") || (name == "RR" && unit == "ms")) return intervals;
    const std::string lower_unit = lowercase(unit);
    if (lower_unit == "deg/s" || lower_unit == "m/s2") return motion;
    const bool is_count = lower_unit == uncalibrated_unit || lower_unit == "adu" || lower_unit == "nu";
    return is_count || millivolts_per_unit({.unit = lower_unit}) ? ecg : other;
}

std::vector<size_t> choose_leads(std::span<const Channel> channels, std::string_view choice, std::string_view origin) {
    std::vector<size_t> chosen;
    std::string names;
    for (size_t i = 0; i < channels.size(); ++i) {
        if (choice == std::to_string(i)) return {i};
        const bool named = chosen.empty() && lowercase(channels[i].name) == lowercase(choice);
        if (choice.empty() ? is_ecg(channels[i]) : named) chosen.push_back(i);
        names += fmt::format("{}{} {}", i ? ", " : "", i, excerpt(channels[i].name));
    }
    if (!chosen.empty()) return chosen;
    const auto sound = std::ranges::find_if(channels, is_heart_sound);
    if (choice.empty() && sound != channels.end()) return {static_cast<size_t>(sound - channels.begin())};
    if (choice.empty())
        throw InputError("{}: no channel looks like an ECG; choose one with --lead ({})", origin, names);
    throw InputError("{}: no lead '{}'; it has {}", origin, excerpt(choice), names);
}

}  // namespace tactus
