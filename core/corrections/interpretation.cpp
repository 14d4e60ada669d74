#include "core/corrections/interpretation.h"

#include <algorithm>

namespace tactus {

std::span<const CompactBeat> Interpretation::beats_in(TimeSpan span) const {
    const auto first = std::ranges::lower_bound(beats, span.start_s, {}, &CompactBeat::time_s);
    return {first, std::ranges::upper_bound(first, beats.end(), span.end_s, {}, &CompactBeat::time_s)};
}

std::optional<double> Interpretation::interval_s(size_t beat) const {
    return beat > 0 && beats[beat].follows_one ? std::optional(beats[beat].time_s - beats[beat - 1].time_s)
                                               : std::nullopt;
}

bool Interpretation::goes_on(size_t beat) const {
    return interval_s(beat).value_or(INFINITY) * speed() < shortest_asystole_s;
}

void Interpretation::expand(size_t index, Beat& beat) const {
    const CompactBeat& slim = beats[index];
    beat.time_s = slim.time_s;
    beat.label = slim.label;
    beat.shape = slim.shape;
    beat.is_paced = slim.is_paced;
    beat.rr_s = interval_s(index);
    const auto is_absent = [](int16_t ticks) { return ticks == CompactBeat::no_mark; };
    if (std::ranges::all_of(slim.mark_ticks, is_absent)) return beat.waves.clear();
    beat.waves.assign(1, {.lead = slim.channel});
    if (!std::isnan(slim.st_level)) beat.waves[0].st_level = slim.st_level;
    for (size_t point = 0; point < point_names.size(); ++point) {
        if (const auto time_s = slim.mark_s(static_cast<Point>(point))) beat.waves[0].marks[point] = {*time_s};
    }
}

bool Interpretation::is_confirmed(const Event& event) const {
    const auto place = [](const Event& one) { return std::pair(one.kind, one.start_s); };
    return std::ranges::binary_search(reading.confirmed, place(event), {}, place);
}

void set_beats_aside(Interpretation& interpretation, EventKind kind, TimeSpan span) {
    constexpr double margin_s = 0.01;
    std::vector<CompactBeat>& beats = interpretation.beats;
    const auto first = std::ranges::upper_bound(beats, span.start_s + margin_s, {}, &CompactBeat::time_s);
    const auto end = std::ranges::lower_bound(first, beats.end(), span.end_s - margin_s, {}, &CompactBeat::time_s);
    if (end != beats.end() && kind == EventKind::vf) end->follows_one = false;
    if (first == end) return;
    std::vector<CompactBeat>& aside = interpretation.false_beats;
    const auto added = aside.insert(aside.end(), first, end);
    std::ranges::inplace_merge(aside, added, {}, &CompactBeat::time_s);
    beats.erase(first, end);
}

std::vector<Annotation> annotations_of(const Interpretation& interpretation, bool with_notes) {
    std::vector<Annotation> annotations = with_notes ? interpretation.notes : std::vector<Annotation>();
    for (const CompactBeat& beat : interpretation.beats) annotations.push_back({beat.time_s, beat.label});
    for (const Event& event : interpretation.events)
        annotations.push_back(
            {event.start_s, Annotation::comment, std::string(event_name(event.kind)), *event.end_s - event.start_s});
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    return annotations;
}

}  // namespace tactus
