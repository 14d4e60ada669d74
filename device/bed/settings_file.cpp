#include "device/bed/settings_file.h"

#include <QSettings>

namespace tactus {

SettingsFile::SettingsFile(const std::filesystem::path& path) : path_(QString::fromStdString(path.string())) {
    const QSettings file(path_, QSettings::IniFormat);
    for (const QString& key : file.allKeys()) values_[key] = file.value(key);
}

void SettingsFile::set(const QString& key, const QVariant& value) {
    values_[key] = value;
    const std::scoped_lock lock(mutex_);
    if (changes_.isEmpty()) writer_.post([this] { write_changes(); });
    changes_[key] = value;
}

void SettingsFile::write_changes() {
    std::unique_lock lock(mutex_);
    const QVariantMap changes = std::exchange(changes_, {});
    lock.unlock();
    QSettings file(path_, QSettings::IniFormat);
    for (auto change = changes.begin(); change != changes.end(); ++change) file.setValue(change.key(), change.value());
}

}  // namespace tactus
