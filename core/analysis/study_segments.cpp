#include "core/analysis/study_segments.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus {
namespace {

/// Less than this is only the time that it took to press a key, or the rounding of a record's length.
constexpr double shortest_segment_s = 1;

bool is_phase(const Annotation& annotation) {
    return annotation.text.starts_with(phase_note_prefix);
}

}  // namespace

std::vector<StudySegment> sliding_windows(TimeSpan whole, double length_s, double step_s) {
    if (!(length_s > 0 && step_s > 0) || (whole.end_s - whole.start_s) / step_s > most_study_segments)
        throw InputError("windows of {:g} s, one every {:g} s, are not between 1 and {}", length_s, step_s,
                         most_study_segments);
    std::vector<StudySegment> windows;
    for (double start_s = whole.start_s;; start_s = whole.start_s + step_s * static_cast<double>(windows.size())) {
        if (!windows.empty() && std::max(windows.back().span.end_s, start_s) > whole.end_s - shortest_segment_s)
            return windows;
        windows.push_back({std::to_string(windows.size() + 1), {start_s, std::min(start_s + length_s, whole.end_s)}});
    }
}

std::vector<StudySegment> segments_between_marks(std::vector<Annotation> annotations, TimeSpan whole) {
    std::erase_if(annotations,
                  [](const Annotation& one) { return !one.is_note() || one.text.starts_with(alarm_note_prefix); });
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    std::vector<StudySegment> segments;
    const auto add = [&](std::string name, double start_s, double end_s) {
        const TimeSpan span{std::max(start_s, whole.start_s), std::min(end_s, whole.end_s)};
        if (span.end_s - span.start_s >= shortest_segment_s) segments.push_back({std::move(name), span});
    };
    if (!annotations.empty() && !is_phase(annotations[0])) add("start", 0, annotations[0].time_s);
    for (size_t i = 0; i < annotations.size(); ++i) {
        const Annotation& mark = annotations[i];
        const bool has_length = is_phase(mark) ? mark.duration_s > 0 : mark.duration_s >= shortest_segment_s;
        const double open_end_s =
            !is_phase(mark) && i + 1 < annotations.size() ? annotations[i + 1].time_s : whole.end_s;
        add(mark.text.substr(is_phase(mark) ? phase_note_prefix.size() : 0), mark.time_s,
            has_length ? mark.time_s + mark.duration_s : open_end_s);
    }
    return segments;
}

}  // namespace tactus
