#include "ui/review/import_memory.h"

#include <QCryptographicHash>
#include <QJsonDocument>
#include <QJsonObject>

#include "core/record/text/text_format.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr qsizetype most_headers = 100;

/// A header may be long, and may name a person.
QString digest_of(const std::string& header_key) {
    return QCryptographicHash::hash(QByteArray::fromStdString(header_key), QCryptographicHash::Sha256).toHex().left(24);
}

}  // namespace

ImportMemory::ImportMemory(const QString& stored) : entries_(QJsonDocument::fromJson(stored.toUtf8()).array()) {}

QString ImportMemory::stored() const {
    return QJsonDocument(entries_).toJson(QJsonDocument::Compact);
}

std::optional<OpenOptions> ImportMemory::find(const std::string& header_key) const {
    const QString digest = digest_of(header_key);
    for (const auto stored : entries_) {
        const QJsonValue entry = stored;
        if (header_key.empty() || entry["header"] != digest) continue;
        OpenOptions options;
        if (const double hz = entry["rate_hz"].toDouble(); hz >= lowest_record_rate_hz && hz <= highest_record_rate_hz)
            options.rate_hz = hz;
        options.time_column = entry["time_column"].toString().toStdString();
        options.time_unit = entry["time_unit"].toString().toStdString();
        for (const QString& channel : entry["units"].toObject().keys())
            options.units[channel.toStdString()] = entry["units"][channel].toString().toStdString();
        for (const QString& channel : entry["kinds"].toObject().keys()) {
            if (const auto kind = channel_kind_named(entry["kinds"][channel].toString().toStdString()))
                options.kinds[channel.toStdString()] = *kind;
        }
        return options;
    }
    return std::nullopt;
}

void ImportMemory::remember(const std::string& header_key, const OpenOptions& options) {
    if (header_key.empty()) return;
    QJsonObject units;
    QJsonObject kinds;
    for (const auto& [channel, unit] : options.units) units[qstring(channel)] = qstring(unit);
    for (const auto& [channel, kind] : options.kinds) kinds[qstring(channel)] = qstring(channel_kind_name(kind));
    const QString digest = digest_of(header_key);
    QJsonArray latest{QJsonObject{{"header", digest},
                                  {"rate_hz", options.rate_hz ? *options.rate_hz : QJsonValue()},
                                  {"time_column", qstring(options.time_column)},
                                  {"time_unit", qstring(options.time_unit)},
                                  {"units", units},
                                  {"kinds", kinds}}};
    for (const auto entry : std::as_const(entries_)) {
        if (entry.toObject().value("header") != digest && latest.size() < most_headers) latest.append(entry);
    }
    entries_ = latest;
}

RecordInfo info_without_rate(const std::filesystem::path& path, OpenOptions options) {
    constexpr double any_rate_hz = 250;
    options.rate_hz = any_rate_hz;
    return open_record(path, options)->info();
}

std::unique_ptr<Record> open_as_remembered(const std::filesystem::path& path, const ImportMemory& memory) {
    const auto choice_for = [&](const RecordInfo& info) {
        return info.header_key.starts_with(untitled_header) ? std::nullopt : memory.find(info.header_key);
    };
    std::unique_ptr<Record> record;
    try {
        record = open_record(path);
    } catch (const UnknownRate&) {
        if (const std::optional<OpenOptions> choice = choice_for(info_without_rate(path, {})))
            return open_record(path, *choice);
        throw;
    }
    const std::optional<OpenOptions> choice = choice_for(record->info());
    if (!choice || *choice == OpenOptions()) return record;
    try {
        return open_record(path, *choice);
    } catch (const InputError&) {
        // A choice that does not fit this file must not lock the user out of it.
        return record;
    }
}

}  // namespace tactus::ui
