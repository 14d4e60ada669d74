#include "core/corrections/interpretation.h"

#include <algorithm>

namespace tactus {

std::span<const CompactBeat> Interpretation::beats_in(TimeSpan span) const {
    const auto first = std::ranges::lower_bound(beats, span.start_s, {}, &CompactBeat::time_s);
    return {first, std::ranges::upper_bound(first, beats.end(), span.end_s, {}, &CompactBeat::time_s)};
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
