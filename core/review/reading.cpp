#include "core/review/reading.h"

#include "core/ppd/analyze_record.h"
#include "core/ppd/strap_beats.h"

namespace tactus::review {
namespace {

struct Stopped {};

SlimBeat slim(const Beat& beat, size_t first_channel) {
    SlimBeat kept{.time_s = beat.time_s,
                  .shape = beat.shape,
                  .channel = static_cast<uint16_t>(first_channel),
                  .label = beat.label,
                  .follows_one = beat.rr_s.has_value()};
    if (beat.waves.empty()) return kept;
    const Waves& waves = beat.waves[0];
    kept.channel = static_cast<uint16_t>(waves.lead);
    kept.st_level = waves.st_level.value_or(NAN);
    for (size_t point = 0; point < point_names.size(); ++point) {
        if (waves.marks[point]) kept.set_mark(static_cast<Point>(point), waves.marks[point]->time_s);
    }
    return kept;
}

/// What passes for a beat in fibrillation is one of its waves, and in asystole a P wave.
void drop_false_beats(Reading& reading) {
    constexpr double margin_s = 0.05;
    constexpr char dropped = ' ';
    for (const Event& event : reading.events) {
        if (event.kind != EventKind::vf && event.kind != EventKind::asystole) continue;
        auto beat = std::ranges::upper_bound(reading.beats, event.start_s + margin_s, {}, &SlimBeat::time_s);
        for (; beat != reading.beats.end() && beat->time_s < *event.end_s - margin_s; ++beat) beat->label = dropped;
        if (beat != reading.beats.end() && event.kind == EventKind::vf) beat->follows_one = false;
    }
    std::erase_if(reading.beats, [](const SlimBeat& beat) { return beat.label == dropped; });
}

}  // namespace

std::span<const SlimBeat> Reading::beats_in(TimeSpan span) const {
    const auto first = std::ranges::lower_bound(beats, span.start_s, {}, &SlimBeat::time_s);
    return {first, std::ranges::upper_bound(first, beats.end(), span.end_s, {}, &SlimBeat::time_s)};
}

std::optional<Reading> read_record(Record& record, std::span<const size_t> leads, AnalyzerOptions options,
                                   const Progress& progress) {
    Reading reading;
    if (leads.empty()) {
        const std::optional<size_t> channel = strap_channel(record.info());
        for (const Beat& beat : channel ? strap_beats(record, *channel) : std::vector<Beat>())
            reading.beats.push_back(slim(beat, *channel));
        return reading;
    }
    options.leads_marked = std::min<size_t>(leads.size(), 3);
    options.names_rhythm = true;
    try {
        analyze_record(record, leads, options, [&](const Findings& findings) {
            for (const Beat& beat : findings.beats) reading.beats.push_back(slim(beat, leads[0]));
            reading.events.insert(reading.events.end(), findings.events.begin(), findings.events.end());
            if (progress && !progress(findings.share_done)) throw Stopped();
        });
    } catch (const Stopped&) {
        return std::nullopt;
    }
    std::ranges::stable_sort(reading.beats, {}, &SlimBeat::time_s);
    settle_events(reading.events, record.info());
    drop_false_beats(reading);
    return reading;
}

std::vector<Annotation> annotations_of(const Reading& reading, bool with_notes) {
    std::vector<Annotation> annotations = with_notes ? reading.notes : std::vector<Annotation>();
    for (const SlimBeat& beat : reading.beats) annotations.push_back({beat.time_s, beat.label});
    for (const Event& event : reading.events)
        annotations.push_back(
            {event.start_s, Annotation::comment, std::string(event_name(event.kind)), *event.end_s - event.start_s});
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    return annotations;
}

}  // namespace tactus::review
