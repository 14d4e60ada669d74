#include "device/bed/bed_settings.h"

#include <variant>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr const char* sources_key = "sources/devices";

struct Limit {
    Setting setting;
    const char* key;  ///< in monitor.ini
    std::variant<int AlarmLimits::*, double AlarmLimits::*, bool AlarmLimits::*> field;

    /// False if the text is not allowed.
    bool read(std::string_view text, AlarmLimits& limits) const {
        const std::optional<std::string> spelt = setting.read(text);
        if (!spelt) return false;
        const double value = parse_number(*spelt).value_or(*spelt == "on");
        std::visit([&]<typename Value>(Value AlarmLimits::*member) { limits.*member = static_cast<Value>(value); },
                   field);
        return true;
    }
};

const std::vector<Limit>& all_limits() {
    using enum Setting::Kind;
    using L = AlarmLimits;
    static const std::vector<Limit> all{
        {{"hr-low", "Heart rate under", whole_number, L::lowest_bpm, L::highest_bpm, "/min"},
         "alarms/low_bpm",
         &L::low_bpm},
        {{"hr-high", "Heart rate over", whole_number, L::lowest_bpm, L::highest_bpm, "/min"},
         "alarms/high_bpm",
         &L::high_bpm},
        {{"pause", "A pause of", number, L::shortest_pause_s, L::longest_pause_s, "s"}, "alarms/pause_s", &L::pause_s},
        {{"af", "Atrial fibrillation and flutter", flag}, "alarms/atria", &L::watches_atria},
    };
    return all;
}

}  // namespace

AlarmLimits stored_limits(const SettingsFile& settings) {
    AlarmLimits limits;
    for (const Limit& limit : all_limits()) limit.read(settings.value(limit.key).toString().toStdString(), limits);
    if (limits.low_bpm < limits.high_bpm) return limits;
    return {.pause_s = limits.pause_s, .watches_atria = limits.watches_atria};
}

void store_limits(const AlarmLimits& limits, SettingsFile& settings) {
    for (const Limit& limit : all_limits())
        settings.set(limit.key, std::visit([&](auto member) { return QVariant(limits.*member); }, limit.field));
}

AlarmLimits changed_limits(AlarmLimits limits, std::span<const std::string> changes) {
    for (const std::string_view change : changes) {
        const size_t equals = change.find('=');
        const std::string name = lowercase(trimmed(change.substr(0, equals)));
        const auto limit = std::ranges::find(all_limits(), name, [](const Limit& l) { return l.setting.name; });
        if (equals == std::string_view::npos || limit == all_limits().end()) {
            std::string names;
            for (const Limit& known : all_limits()) (names += names.empty() ? "" : ", ") += known.setting.name;
            throw InputError("'{}' is no limit; give NAME=VALUE, with one of {}", excerpt(change), names);
        }
        if (!limit->read(change.substr(equals + 1), limits))
            throw InputError("{} must be {}, not '{}'", name, limit->setting.allowed(),
                             excerpt(change.substr(equals + 1)));
    }
    if (limits.low_bpm >= limits.high_bpm)
        throw InputError("hr-low ({}) must be under hr-high ({})", limits.low_bpm, limits.high_bpm);
    return limits;
}

std::string describe_limits() {
    std::string text = "A limit is NAME=VALUE. Those that are not given are as last set in the window.\n";
    for (const Limit& limit : all_limits())
        text += fmt::format("  {:<14}{}: {}\n", limit.setting.name, limit.setting.title, limit.setting.allowed());
    return text;
}

std::vector<SourceSpec> stored_sources(const SettingsFile& settings, const DeviceStore& store) {
    std::vector<SourceSpec> devices;
    for (const QString& text : settings.value(sources_key).toStringList()) {
        try {
            devices.push_back(store.resolve(text.toStdString()));
        } catch (const InputError&) {
            // What cannot be read is as good as never remembered.
        }
    }
    return devices;
}

void store_sources(std::span<const OpenSource> sources, SettingsFile& settings) {
    QStringList devices;
    for (const OpenSource& source : sources) {
        if (source.is_real_device()) devices << QString::fromStdString(source.spec.text());
    }
    settings.set(sources_key, devices);
}

}  // namespace tactus
