#include "device/acquisition/device_store.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QStandardPaths>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/staged_file.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr int format_version = 1;
constexpr uintmax_t largest_bytes = 1 << 20;

QJsonObject load(const fs::path& path) {
    std::error_code ignored;
    if (!fs::exists(path, ignored)) return {};
    const std::string text = to_utf8(read_whole_file(path, largest_bytes));
    if (text.find_first_not_of(" \t\r\n") == std::string::npos) return {};
    QJsonParseError error{};
    const QJsonDocument document = QJsonDocument::fromJson(QByteArray::fromStdString(text), &error);
    if (!document.isObject()) {
        const auto line =
            1 + std::count(text.begin(), text.begin() + std::min<ptrdiff_t>(error.offset, std::ssize(text)), '\n');
        throw InputError(
            ErrorCause::damaged, fmt::format("{}, line {}", path.string(), line),
            fmt::format("damaged ({})", document.isNull() ? error.errorString().toStdString() : "not an object"),
            "mend it or move it away");
    }
    if (document["version"].toInt() > format_version)
        throw InputError(ErrorCause::too_new, path.string(), "written by a newer Tactus");
    return document.object();
}

void save(const fs::path& path, QJsonObject all) {
    all["version"] = format_version;
    std::error_code ignored;
    fs::create_directories(path.parent_path(), ignored);
    StagedFile file(path);
    file.write(QJsonDocument(all).toJson().toStdString());
    file.commit();
}

/// An entry that this version cannot read is passed over, and stays in the file.
std::optional<KnownDevice> device_from(const QJsonValue& entry) {
    try {
        return KnownDevice{entry["name"].toString().toStdString(),
                           SourceSpec::parse(entry["source"].toString().toStdString())};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void replace(const fs::path& path, const SourceSpec& source, const KnownDevice* device) {
    QJsonObject all = load(path);
    QJsonArray entries = all["devices"].toArray();
    qsizetype place = entries.size();
    for (qsizetype i = entries.size() - 1; i >= 0; --i) {
        const auto known = device_from(entries[i]);
        if (known && known->source.device() == source.device()) entries.removeAt(place = i);
    }
    if (device) {
        entries.insert(place, QJsonObject{{"name", QString::fromStdString(device->name)},
                                          {"source", QString::fromStdString(device->source.text())}});
    }
    all["devices"] = entries;
    save(path, all);
}

}  // namespace

const KnownDevice* find_device(std::span<const KnownDevice> devices, const SourceSpec& source) {
    const auto found =
        std::ranges::find(devices, source.device(), [](const KnownDevice& d) { return d.source.device(); });
    return found == devices.end() ? nullptr : &*found;
}

void check_name_is_free(std::span<const KnownDevice> devices, const KnownDevice& device, const SourceSpec* formerly) {
    for (const KnownDevice& other : devices) {
        if (formerly && other.source.device() == formerly->device()) continue;
        if (!device.name.empty() && lowercase(other.name) == lowercase(device.name) &&
            other.source.device() != device.source.device()) {
            throw InputError("{} is already called '{}'", other.source.device(), excerpt(other.name));
        }
    }
}

SourceSpec with_calibration_of(const SourceSpec& known, SourceSpec source) {
    for (const Setting& setting : calibration_settings()) {
        if (known.is_set(setting.name) && !source.is_set(setting.name))
            source.set(setting.name, known.value(setting.name));
    }
    return source;
}

SourceSpec with_known_settings(std::span<const KnownDevice> devices, SourceSpec source) {
    const KnownDevice* known = find_device(devices, source);
    for (const Setting& setting : source.protocol().settings) {
        // A search leaves these unset where it has found them to be as usual.
        const bool is_found = setting.name == "baud" || setting.name == "mode";
        if (known && !is_found && known->source.is_set(setting.name) && !source.is_set(setting.name))
            source.set(setting.name, known->source.value(setting.name));
    }
    return source;
}

fs::path DeviceStore::usual_path() {
    return QStandardPaths::writableLocation(QStandardPaths::GenericConfigLocation).toStdString() +
           "/tactus/devices.json";
}

std::vector<KnownDevice> DeviceStore::devices() const {
    std::vector<KnownDevice> devices;
    const QJsonArray entries = load(path_)["devices"].toArray();
    for (const QJsonValue entry : entries) {
        if (auto device = device_from(entry)) devices.push_back(std::move(*device));
    }
    return devices;
}

std::optional<KnownDevice> DeviceStore::find(const SourceSpec& source) const {
    const std::vector<KnownDevice> all = devices();
    const KnownDevice* device = find_device(all, source);
    return device ? std::optional(*device) : std::nullopt;
}

void DeviceStore::remember(const KnownDevice& device, const SourceSpec* formerly) const {
    check_name_is_free(devices(), device, formerly);
    replace(path_, device.source, &device);
    if (formerly && formerly->device() != device.source.device()) forget(*formerly);
}

void DeviceStore::forget(const SourceSpec& source) const {
    replace(path_, source, nullptr);
}

SourceSpec DeviceStore::resolve(std::string_view text) const {
    if (!text.starts_with("sim:") && !text.starts_with("replay:")) {
        for (const KnownDevice& device : devices()) {
            if (!text.empty() && lowercase(device.name) == lowercase(text)) return device.source;
        }
    }
    return calibrated(SourceSpec::parse(text));
}

SourceSpec DeviceStore::calibrated(SourceSpec source) const {
    const auto known = source.protocol().has_link() ? find(source) : std::nullopt;
    return known ? with_calibration_of(known->source, std::move(source)) : source;
}

double DeviceStore::screen_factor() const {
    return std::clamp(load(path_)["screen_factor"].toDouble(1), lowest_screen_factor, highest_screen_factor);
}

void DeviceStore::set_screen_factor(double factor) const {
    if (!(factor >= lowest_screen_factor && factor <= highest_screen_factor)) {
        throw InputError("a screen cannot be off by a factor of {:.3g}; measure again, in millimetres", factor);
    }
    QJsonObject all = load(path_);
    all["screen_factor"] = factor;
    save(path_, all);
}

}  // namespace tactus
