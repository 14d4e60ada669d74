// monitor.ini, read once and written in the background.
#pragma once

#include <QVariantMap>

#include <filesystem>

#include "core/base/worker.h"

namespace tactus {

/// For one thread. Unlike QSettings it never makes that thread wait for the disk, but at its start and its end.
class SettingsFile {
public:
    explicit SettingsFile(const std::filesystem::path& path);

    QVariant value(const QString& key, const QVariant& usual = {}) const { return values_.value(key, usual); }

    /// Other keys in the file stay as they are, also those that another program has changed meanwhile.
    void set(const QString& key, const QVariant& value);

    void wait_until_written() { writer_.wait(); }

private:
    void write_changes();

    QString path_;
    QVariantMap values_;
    std::mutex mutex_;
    QVariantMap changes_;
    Worker writer_;
};

}  // namespace tactus
