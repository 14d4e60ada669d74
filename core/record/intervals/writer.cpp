#include "core/record/intervals/beat_list.h"
#include "core/record/intervals/interval_formats.h"

namespace tactus {
namespace {

/// A beat can hide in a gap that is as long as its QRS.
constexpr double shortest_gap_s = 0.1;

/// Where no channel of the heart has a signal.
std::vector<TimeSpan> blind_spans(Record& record) {
    std::vector<TimeSpan> spans = find_gaps(record);
    const std::vector<Channel>& channels = record.info().channels;
    const bool has_waveform = std::ranges::any_of(channels, shows_the_heart);
    std::erase_if(spans, [&](const TimeSpan& span) {
        for (size_t i = 0; i < channels.size(); ++i) {
            double value = 0;
            record.read(i, std::llround((span.start_s + span.end_s) / 2 * channels[i].rate_hz), {&value, 1});
            if (!std::isnan(value) && (shows_the_heart(channels[i]) || !has_waveform)) return true;
        }
        return span.end_s - span.start_s < shortest_gap_s;
    });
    return spans;
}

}  // namespace

Warnings write_intervals(Record& record, const std::filesystem::path& path) {
    const RecordInfo& info = record.info();
    StagedFile file(path, {info.files});
    file.write("# RR intervals in ms\n");
    const std::vector<TimeSpan> blind = blind_spans(record);
    std::optional<double> last_s;
    int64_t written = 0;
    int64_t left_out = 0;
    for (const Annotation& annotation : info.annotations) {
        if (!annotation.beat_class()) continue;
        const std::optional<double> from_s = std::exchange(last_s, annotation.time_s);
        if (!from_s || annotation.time_s <= *from_s) continue;
        const auto gap = std::ranges::upper_bound(blind, *from_s + shortest_gap_s, {}, &TimeSpan::end_s);
        const bool spans_gap = gap != blind.end() && gap->start_s < annotation.time_s - shortest_gap_s;
        ++(spans_gap ? left_out : written);
        if (!spans_gap) file.write(fmt::format("{:.3f}\n", 1000 * (annotation.time_s - *from_s)));
    }
    if (written == 0) throw InputError("{}: there are no beats to list the intervals of", path.string());
    file.commit();
    if (left_out == 0) return {};
    return {fmt::format("{}: {} intervals span a gap, and are left out; the list cannot show where", path.string(),
                        left_out)};
}

}  // namespace tactus
