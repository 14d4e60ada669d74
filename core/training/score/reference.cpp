#include "core/training/score/reference.h"

#include <algorithm>

#include "core/record/wfdb/annotations.h"
#include "core/record/wfdb/header.h"

namespace tactus {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

void set_running(std::vector<TimeSpan>& spans, bool running, double time_s) {
    const bool was_running = !spans.empty() && spans.back().end_s == never;
    if (running && !was_running) spans.push_back({time_s, never});
    if (!running && was_running) spans.back().end_s = time_s;
}

}  // namespace

Reference read_reference(const std::filesystem::path& header, std::string_view annotator) {
    const auto marks = wfdb::read_annotations(std::filesystem::path(header).replace_extension(annotator),
                                              wfdb::read_header(header).frame_rate_hz);
    Reference reference;
    std::vector<TimeSpan> named_fibrillation;
    if (!marks.empty()) reference.annotated = {marks.front().time_s, marks.back().time_s};
    for (size_t i = 0; i < marks.size(); ++i) {
        const auto& [time_s, symbol, text, duration_s] = marks[i];
        const auto take_border = [&](Point point, size_t neighbour, char bracket) {
            if (neighbour >= marks.size() || marks[neighbour].symbol != bracket) return;
            reference.times_of(point).push_back(marks[neighbour].time_s);
        };
        if (const auto label = marks[i].beat_class()) {
            reference.beat_times_s.push_back(time_s);
            reference.beat_labels += *label;
            take_border(Point::qrs_on, i - 1, '(');
            take_border(Point::qrs_off, i + 1, ')');
        } else if (symbol == 'p') {
            reference.times_of(Point::p).push_back(time_s);
            take_border(Point::p_on, i - 1, '(');
            take_border(Point::p_off, i + 1, ')');
        } else if (symbol == 't') {
            reference.times_of(Point::t).push_back(time_s);
            take_border(Point::t_off, i + 1, ')');
        } else if (symbol == 'u') {
            reference.times_of(Point::u).push_back(time_s);
        } else if (symbol == '[' || symbol == ']') {
            set_running(reference.ventricular_fibrillation, symbol == '[', time_s);
        } else if (symbol == '+' && text.starts_with('(')) {
            reference.names_rhythms = true;
            set_running(reference.atrial_fibrillation, text.starts_with("(AFIB"), time_s);
            set_running(reference.atrial_flutter, text.starts_with("(AFL"), time_s);
            set_running(reference.ventricular_tachycardia, text.starts_with("(VT"), time_s);
            set_running(reference.unreadable, text.starts_with("(NOISE"), time_s);
            set_running(named_fibrillation, text.starts_with("(VF"), time_s);
        }
    }
    if (reference.ventricular_fibrillation.empty()) reference.ventricular_fibrillation = named_fibrillation;
    return reference;
}

}  // namespace tactus
