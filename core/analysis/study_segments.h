// Cuts a record into the segments of a study: windows, or its phases and the spans between its marks.
#pragma once

#include "core/record/annotation.h"
#include "core/signal/channel.h"

namespace tactus {

struct StudySegment {
    std::string name;
    TimeSpan span;
};

inline StudySegment whole_record(double duration_s) {
    return {"whole", {0, duration_s}};
}

/// More would take minutes, and no study wants them.
inline constexpr size_t most_study_segments = 200'000;

/// Numbered from 1. The last ones may be cut short by the end, and there is always one. Throws InputError for too many.
std::vector<StudySegment> sliding_windows(TimeSpan whole, double length_s, double step_s);

/// A phase, or a note that has a length, is a segment. Any other mark starts one that lasts to the next; `start` is
/// what lies before the first. Empty if there is no mark. Alarms and rhythm labels are no marks.
std::vector<StudySegment> segments_between_marks(std::vector<Annotation> annotations, TimeSpan whole);

}  // namespace tactus
