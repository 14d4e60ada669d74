#include "device/bed/bed_settings.h"

#include <variant>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr const char* sources_key = "sources/devices";
constexpr const char* patient_type_key = "patient/type";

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

/// Their ranges are those for the patient of `now`.
std::vector<Limit> all_limits(const AlarmLimits& now) {
    using enum Setting::Kind;
    using L = AlarmLimits;
    const double highest_bpm = now.highest_bpm();
    return {
        {{"hr-low", "Heart rate under", whole_number, L::lowest_bpm, highest_bpm, "/min"},
         "alarms/low_bpm",
         &L::low_bpm},
        {{"hr-high", "Heart rate over", whole_number, L::lowest_bpm, highest_bpm, "/min"},
         "alarms/high_bpm",
         &L::high_bpm},
        {{"pause", "A pause of", number, now.scaled_pause_s(L::shortest_pause_s),
          now.scaled_pause_s(L::longest_pause_s), "s"},
         "alarms/pause_s",
         &L::pause_s},
        {{"af", "Atrial fibrillation and flutter", flag}, "alarms/atria", &L::watches_atria},
    };
}

}  // namespace

AlarmLimits stored_limits(const SettingsFile& settings) {
    const auto type = patient_type_named(settings.value(patient_type_key).toString().toStdString());
    const AlarmLimits usual = AlarmLimits().for_patient(type.value_or(PatientType::adult));
    AlarmLimits limits = usual;
    for (const Limit& limit : all_limits(usual)) limit.read(settings.value(limit.key).toString().toStdString(), limits);
    if (limits.low_bpm < limits.high_bpm) return limits;
    limits.low_bpm = usual.low_bpm;
    limits.high_bpm = usual.high_bpm;
    return limits;
}

void store_limits(const AlarmLimits& limits, SettingsFile& settings) {
    settings.set(patient_type_key, QString::fromStdString(std::string(limits.patient().name)));
    for (const Limit& limit : all_limits(limits))
        settings.set(limit.key, std::visit([&](auto member) { return QVariant(limits.*member); }, limit.field));
}

AlarmLimits changed_limits(AlarmLimits limits, std::span<const std::string> changes) {
    const std::vector<Limit> all = all_limits(limits);
    for (const std::string_view change : changes) {
        const size_t equals = change.find('=');
        const std::string name = lowercase(trimmed(change.substr(0, equals)));
        const auto limit = std::ranges::find(all, name, [](const Limit& l) { return l.setting.name; });
        if (equals == std::string_view::npos || limit == all.end()) {
            std::string names;
            for (const Limit& known : all) (names += names.empty() ? "" : ", ") += known.setting.name;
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
    std::string text =
        "A limit is NAME=VALUE. Those that are not given are as last set in the window,\n"
        "or the usual ones for another --patient-type. The ranges are an adult's.\n";
    for (const Limit& limit : all_limits({}))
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
