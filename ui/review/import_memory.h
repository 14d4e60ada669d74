// How the user has chosen to read the files that have a certain header.
#pragma once

#include <QJsonArray>

#include "core/record/formats.h"

namespace tactus::ui {

/// A value, so that a job in the background can have its own copy. It keeps the latest hundred headers.
class ImportMemory {
public:
    explicit ImportMemory(const QString& stored = {});
    QString stored() const;

    std::optional<OpenOptions> find(const std::string& header_key) const;
    void remember(const std::string& header_key, const OpenOptions& options);

private:
    QJsonArray entries_;
};

/// What is known of a file before its rate is. Throws InputError.
RecordInfo info_without_rate(const std::filesystem::path& path, OpenOptions options);

/// With what was chosen for the same titles, if anything. A table without titles could be from anywhere, and is read
/// as it comes. Throws as open_record() does.
std::unique_ptr<Record> open_as_remembered(const std::filesystem::path& path, const ImportMemory& memory);

}  // namespace tactus::ui
