#include "core/record/tactus/database_file.h"
#include "core/record/tactus/recording_writer.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus {
namespace {

/// The channels take turns this often, so that a file which is cut short has the beginning of each.
constexpr double turn_s = 10;
constexpr int64_t longest_turn_samples = 1 << 16;

void write_samples(Record& record, RecordingWriter& writer) {
    const RecordInfo& info = record.info();
    const std::string source = std::filesystem::path(info.origin).filename().string();
    const std::span channels = info.channels;
    std::vector<std::pair<size_t, size_t>> places;
    for (size_t first = 0, end = 0; first < channels.size(); first = end) {
        while (end < channels.size() && channels[end].rate_hz == channels[first].rate_hz) ++end;
        const size_t stream = writer.add_stream(source, channels.subspan(first, end - first), 0);
        for (size_t channel = first; channel < end; ++channel) places.emplace_back(stream, channel - first);
    }

    // The channels' rows then lie at the start of the file.
    writer.commit();
    std::vector<int64_t> written(channels.size());
    std::vector<double> counts;
    while (written != info.samples) {
        for (size_t i = 0; i < channels.size(); ++i) {
            const int64_t turn =
                std::clamp<int64_t>(std::llround(turn_s * channels[i].rate_hz), 1, longest_turn_samples);
            counts.resize(std::min(turn, info.samples[i] - written[i]));
            record.read(i, written[i], counts);
            for (double& count : counts) count = channels[i].to_count(count);
            writer.append(places[i].first, places[i].second, written[i], counts);
            written[i] += std::ssize(counts);
        }
    }
}

void convert(Record& record, Database& database) {
    const RecordInfo& info = record.info();
    create_tables(database);
    RecordingWriter writer(database);
    writer.set_start(info.start);
    if (!info.patient.empty() && patient_in(info.notes).empty()) writer.add_note({0, "patient", info.patient});
    for (const auto& [key, value] : info.details) writer.add_note({0, "detail", detail_line(key, value)});
    for (const Note& note : info.notes) writer.add_note(note);

    // A comment on one moment is what a mark is.
    for (const Annotation& annotation : info.annotations) {
        const bool is_mark = annotation.symbol == Annotation::comment && annotation.duration_s == 0;
        is_mark ? writer.add_note({annotation.time_s, "mark", annotation.text}) : writer.add_annotation(annotation);
    }
    write_samples(record, writer);
    writer.commit();
}

}  // namespace

Warnings write_tactus(Record& record, const std::filesystem::path& path) {
    DatabaseFile file(path, Journal::finished, record.info().files);
    Database database = Database::scratch(path);

    // A copy keeps the stamps, polls, gaps and corrections too.
    const Database* original = database_of(record);
    original ? original->copy_to(database) : convert(record, database);
    file.write(database);
    file.commit();
    return {};
}

}  // namespace tactus
