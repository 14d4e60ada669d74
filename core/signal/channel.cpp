#include "core/signal/channel.h"

#include <algorithm>
#include <array>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/signal/content.h"

namespace tactus {
namespace {

/// An EEG electrode of the 10-20 system, alone or against another, or a sleep study's eye or muscle channel. The name
/// is in lower case. C3 and A1 alone are none: they also name a chest lead and an analog input.
bool names_brain_or_muscle(std::string_view name) {
    const std::vector<std::string_view> words = split_words(name, " -:/_.");
    if (words.empty()) return false;
    static constexpr std::array others{"eeg", "emg", "eog", "loc", "roc", "chin", "leg", "lleg", "rleg"};
    const auto is_other = [](std::string_view word) {
        return std::ranges::count(others, word.substr(0, word.find_first_of("0123456789"))) > 0;
    };
    const auto is_site = [](std::string_view word, bool is_paired) {
        static constexpr std::array sites{"fp", "af", "f", "fc", "ft", "cp", "t", "tp", "p", "po", "o"};
        const size_t place = std::min(word.find_first_of("0123456789z"), word.size());
        const std::string_view site = word.substr(0, place);
        const std::string_view position = word.substr(place);
        if (position != "z" && (position.size() > 2 || !parse_number(position))) return false;
        return std::ranges::count(sites, site) > 0 || (site == "c" && (is_paired || position == "z")) ||
               (is_paired && (site == "a" || site == "m" || site == "e"));
    };
    return std::ranges::any_of(words, is_other) || is_site(words[0], false) ||
           (words.size() > 1 && is_site(words[0], true) && is_site(words[1], true));
}

bool is_named_ecg(std::string_view name) {
    static constexpr std::array leads{"i",  "ii", "iii", "avr", "avl", "avf", "v",
                                      "v1", "v2", "v3",  "v4",  "v5",  "v6",  "mlii"};
    return name.find("ecg") != std::string_view::npos || name.find("ekg") != std::string_view::npos ||
           std::ranges::count(leads, name) > 0;
}

/// The usual names of a photoplethysmogram and of a breathing sensor, in lower case. They count as whole words, since
/// "ir" and "rip" begin others. "Chest" or "Abdomen" with a number is an ECG lead, and so is "Chest strap".
std::optional<ChannelKind> pulse_or_breathing(std::string_view name) {
    static constexpr std::array pulse{"ppg", "pleth", "bvp", "pulse", "ir", "infrared", "photoplethysmogram"};
    static constexpr std::array breathing{"resp",    "rsp",       "pzt",      "rip",       "impedance",
                                          "thor",    "thorax",    "thoracic", "abd",       "abdo",
                                          "abdomen", "abdominal", "breath",   "breathing", "airflow"};
    const std::vector<std::string_view> words = split_words(name, " -:/_.,()");
    const auto has_any = [&](const auto& known) { return std::ranges::find_first_of(words, known) != words.end(); };
    if (is_named_ecg(name) || has_any(std::array{"lead", "electrode"})) return std::nullopt;
    if (has_any(pulse)) return ChannelKind::pulse;
    if (has_any(std::array{"belt", "effort"})) return ChannelKind::breathing;
    if (has_any(breathing) && std::ranges::none_of(words, [](auto word) { return parse_number(word).has_value(); }))
        return ChannelKind::breathing;
    return std::nullopt;
}

/// "Pulse" in bpm and "Resp rate" are numbers that a device has worked out, and no waves.
bool is_rate(std::string_view name, std::string_view unit) {
    return name.find("rate") != std::string_view::npos || unit == "bpm" || unit == "rpm" || unit.ends_with("/min");
}

}  // namespace

bool is_named_as_ecg(const Channel& channel) {
    const std::string name = lowercase(channel.name);
    return is_named_ecg(name) || name.starts_with("lead") || name.starts_with("ml");
}

bool is_brain_or_muscle(const Channel& channel) {
    return !is_ecg(channel) && names_brain_or_muscle(lowercase(channel.name));
}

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
    const std::string lower_unit = lowercase(unit);
    const auto unless_rate = [&](ChannelKind kind) {
        return (kind == pulse || kind == breathing) && is_rate(lower_name, lower_unit) ? other : kind;
    };
    for (const auto& [prefix, kind] : by_prefix) {
        if (lower_name.starts_with(prefix)) return unless_rate(kind);
    }
    if (names_brain_or_muscle(lower_name) && !is_named_ecg(lower_name)) return other;
    if ((name == "HR" && unit == "bpm") || (name == "RR" && unit == "ms")) return intervals;
    if (const std::optional<ChannelKind> kind = pulse_or_breathing(lower_name)) return unless_rate(*kind);
    if (lower_unit == "deg/s" || lower_unit == "m/s2") return motion;
    const bool is_count = lower_unit == uncalibrated_unit || lower_unit == "adu" || lower_unit == "nu";
    return is_count || millivolts_per_unit({.unit = lower_unit}) ? ecg : other;
}

std::vector<size_t> ecg_channels(std::span<const Channel> channels) {
    std::vector<size_t> all;
    std::vector<size_t> named;
    bool is_sleep_study = false;
    for (size_t i = 0; i < channels.size(); ++i) {
        const std::string name = lowercase(channels[i].name);
        is_sleep_study |= !is_ecg(channels[i]) && names_brain_or_muscle(name);
        if (!is_ecg(channels[i])) continue;
        all.push_back(i);
        if (channels[i].stated_kind || is_named_ecg(name)) named.push_back(i);
    }
    return is_sleep_study && !named.empty() ? named : all;
}

std::vector<size_t> choose_leads(std::span<const Channel> channels, std::string_view choice, std::string_view origin) {
    std::vector<size_t> chosen = choice.empty() ? ecg_channels(channels) : std::vector<size_t>();
    std::string names;
    for (size_t i = 0; i < channels.size(); ++i) {
        if (choice == std::to_string(i)) return {i};
        if (!choice.empty() && chosen.empty() && lowercase(channels[i].name) == lowercase(choice)) chosen.push_back(i);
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
