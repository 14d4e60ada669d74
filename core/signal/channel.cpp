#include "core/signal/channel.h"

#include <algorithm>
#include <array>

#include "core/signal/input_error.h"
#include "core/signal/text.h"

namespace tactus {

std::optional<double> millivolts_per_unit(const Channel& channel) {
    const std::string unit = lowercase(channel.unit);
    if (unit == "mv") return 1;
    if (unit == "uv" || unit == "µv" || unit == "μv") return 1e-3;
    if (unit == "v") return 1e3;
    return std::nullopt;
}

bool may_be_ecg(const Channel& channel) {
    static constexpr std::array other_signals{"resp", "pleth", "ppg", "abp", "art", "pap",  "cvp", "bp",  "spo2", "eeg",
                                              "emg",  "eog",   "eda", "acc", "gyr", "temp", "pcg", "co2", "mag"};
    const std::string name = lowercase(channel.name);
    if (std::ranges::any_of(other_signals, [&](const char* prefix) { return name.starts_with(prefix); })) return false;
    const std::string unit = lowercase(channel.unit);
    return millivolts_per_unit(channel) || unit == uncalibrated_unit || unit == "adu" || unit == "nu";
}

bool is_heart_sound(const Channel& channel) {
    return lowercase(channel.name).starts_with("pcg");
}

std::vector<size_t> choose_leads(std::span<const Channel> channels, std::string_view choice, std::string_view origin) {
    std::vector<size_t> chosen;
    std::string names;
    for (size_t i = 0; i < channels.size(); ++i) {
        if (choice == std::to_string(i)) return {i};
        const bool named = chosen.empty() && lowercase(channels[i].name) == lowercase(choice);
        if (choice.empty() ? may_be_ecg(channels[i]) : named) chosen.push_back(i);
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
