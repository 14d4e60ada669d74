#include "device/bed/bed_settings.h"

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/bed/limit_text.h"

namespace tactus {
namespace {

constexpr const char* sources_key = "sources/devices";
constexpr const char* patient_type_key = "patient/type";
constexpr const char* changes_key = "alarms/rules";

/// Each is a name, a patient type and the changes, a line for each.
constexpr const char* profiles_key = "alarms/profiles";

/// These have had keys of their own since the first release.
constexpr const char* atria_key = "alarms/atria";
constexpr std::array<std::pair<AlarmKind, const char*>, 3> limit_keys{{{AlarmKind::rate_low, "alarms/low_bpm"},
                                                                       {AlarmKind::rate_high, "alarms/high_bpm"},
                                                                       {AlarmKind::pause, "alarms/pause_s"}}};

QStringList change_list(const AlarmLimits& limits) {
    QStringList changes;
    for (const std::string& change : changes_in(limits)) changes << QString::fromStdString(change);
    return changes;
}

AlarmLimits read_limits(const QString& type, const QStringList& changes) {
    const AlarmLimits usual(patient_type_named(type.toStdString()).value_or(PatientType::adult));
    AlarmLimits limits = usual;
    for (const QString& change : changes) {
        try {
            change_limit(limits, change.toStdString());
        } catch (const InputError&) {
            // That one stays as usual.
        }
    }
    for (const auto [low, high] : limit_pairs) {
        if (limits[low].limit < limits[high].limit) continue;
        for (const AlarmKind kind : {low, high}) limits.set_limit(kind, usual[kind].limit);
    }
    return limits;
}

QString text_of(std::string_view text) {
    return QString::fromUtf8(text.data(), std::ssize(text));
}

/// It holds the patient type, and then the changes.
QString key_of_bed(std::string_view bed) {
    return "bed_limits/" + text_of(bed).toUtf8().toPercentEncoding();
}

}  // namespace

AlarmLimits stored_limits(const SettingsFile& settings, std::string_view bed) {
    if (const QStringList own = settings.value(key_of_bed(bed)).toStringList(); !own.isEmpty())
        return read_limits(own[0], own.mid(1));
    QStringList changes;
    for (const auto& [kind, key] : limit_keys)
        changes << text_of(rule_info(kind).name) + '=' + settings.value(key).toString();
    for (const char* name : {"af=", "flutter="}) changes << name + settings.value(atria_key).toString();
    return read_limits(settings.value(patient_type_key).toString(),
                       changes + settings.value(changes_key).toStringList());
}

void store_limits(const AlarmLimits& limits, SettingsFile& settings, std::string_view bed) {
    if (!bed.empty())
        return settings.set(key_of_bed(bed), QStringList{text_of(limits.patient().name)} + change_list(limits));
    settings.set(patient_type_key, text_of(limits.patient().name));
    settings.set(atria_key, limits[AlarmKind::af].is_on || limits[AlarmKind::flutter].is_on);
    AlarmLimits rest = limits;
    for (const auto& [kind, key] : limit_keys) {
        settings.set(key, limits[kind].limit);
        rest.set_limit(kind, rule_info(kind).range(limits.patient_type()).usual);
    }
    settings.set(changes_key, change_list(rest));
}

std::vector<AlarmProfile> stored_profiles(const SettingsFile& settings) {
    std::vector<AlarmProfile> profiles = built_in_profiles();
    for (const QString& text : settings.value(profiles_key).toStringList()) {
        const QStringList lines = text.split('\n');
        if (lines.size() >= 2) profiles.push_back({lines[0].toStdString(), read_limits(lines[1], lines.mid(2))});
    }
    return profiles;
}

void store_profile(const AlarmProfile& profile, SettingsFile& settings) {
    const QString name = text_of(profile.name).simplified();
    if (name.isEmpty()) throw InputError("a profile needs a name");
    for (const AlarmProfile& built_in : built_in_profiles()) {
        if (built_in.name == lowercase(name.toStdString()))
            throw InputError("'{}' is a built-in profile; choose another name", built_in.name);
    }
    forget_profile(name.toStdString(), settings);
    const QStringList lines = QStringList{name, text_of(profile.limits.patient().name)} + change_list(profile.limits);
    settings.set(profiles_key, settings.value(profiles_key).toStringList() << lines.join('\n'));
}

void forget_profile(std::string_view name, SettingsFile& settings) {
    QStringList profiles = settings.value(profiles_key).toStringList();
    profiles.removeIf([&](const QString& text) { return text.startsWith(text_of(name) + '\n', Qt::CaseInsensitive); });
    settings.set(profiles_key, profiles);
}

FilterChoice stored_filter(const SettingsFile& settings) {
    FilterChoice filter;
    const int band = settings.value("filter/band", -1).toInt();
    if (band >= 0 && band <= static_cast<int>(Band::qrs)) filter.band = static_cast<Band>(band);
    const double mains_hz = settings.value("filter/mains_hz", filter.mains_hz).toDouble();
    filter.mains_hz = mains_hz == 50 || mains_hz == 60 ? mains_hz : 0;
    filter.remove_baseline = settings.value("filter/baseline").toBool();
    return filter;
}

void store_filter(FilterChoice filter, SettingsFile& settings) {
    settings.set("filter/band", static_cast<int>(filter.band));
    settings.set("filter/mains_hz", filter.mains_hz);
    settings.set("filter/baseline", filter.remove_baseline);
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
