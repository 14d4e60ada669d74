#include "core/record/clip.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus {

std::vector<Annotation> annotations_to_export(const Record& record, std::vector<std::string>& warnings,
                                              std::optional<std::vector<Annotation>> analysed) {
    std::vector<Annotation> own = stored_annotations(record, warnings);
    if (!analysed) return own;
    constexpr std::string_view waves_and_rhythms = "()ptu[]!";
    for (Annotation& a : own) {
        const bool is_replaced =
            a.beat_class() || a.names_a_rhythm() || waves_and_rhythms.find(a.symbol) != std::string_view::npos;
        if (is_replaced && !a.is_note()) continue;
        if (is_replaced) a.symbol = Annotation::comment;
        analysed->push_back(std::move(a));
    }
    std::ranges::stable_sort(*analysed, {}, &Annotation::time_s);
    return std::move(*analysed);
}

Clip::Clip(Record& original, const ClipChoice& choice) : original_(original) {
    const RecordInfo& whole = original.info();
    const TimeSpan span{choice.span ? std::max(choice.span->start_s, 0.0) : 0,
                        std::min(choice.span ? choice.span->end_s : INFINITY, whole.duration_s())};
    info_ = {.origin = choice.is_anonymous ? "record" : whole.origin, .channels = whole.channels};
    for (const auto& channel : whole.channels) {
        const double rate_hz = channel.rate_hz;
        firsts_.push_back(std::llround(std::min(span.start_s, span.end_s) * rate_hz));
        info_.samples.push_back(std::max<int64_t>(std::llround(span.end_s * rate_hz) - firsts_.back(), 0));
    }
    if (std::ranges::max(info_.samples) == 0)
        throw InputError("{}: has no samples in that stretch; it lasts {:g} s", whole.origin, whole.duration_s());
    info_.files = whole.files;

    // A mark made just before Stop may lie a moment past the last sample.
    const double last_s = span.end_s < whole.duration_s() ? span.end_s : INFINITY;
    take_annotations(choice, span, last_s);
    if (choice.is_anonymous) return;
    take_notes(span, last_s);
    info_.patient =
        std::ranges::count(whole.notes, "patient", &Note::kind) > 0 ? patient_in(info_.notes) : whole.patient;
    info_.details = whole.details;
    if (const std::optional<StartTime> start = choice.start ? choice.start : whole.start)
        info_.start = start->later_by(span.start_s);
    if (!choice.patient) return;
    info_.patient = *choice.patient;
    std::erase_if(info_.notes, [](const Note& note) { return note.kind == "patient"; });
}

void Clip::take_annotations(const ClipChoice& choice, TimeSpan span, double last_s) {
    for (Annotation annotation : choice.annotations) {
        const double end_s = std::min(annotation.time_s + annotation.duration_s, span.end_s);
        if ((end_s < span.start_s && span.start_s > 0) || annotation.time_s > last_s) continue;
        if (choice.is_anonymous && !annotation.names_a_rhythm()) annotation.text.clear();
        if (annotation.symbol == Annotation::comment && annotation.text.empty()) continue;
        annotation.time_s = std::clamp(annotation.time_s, span.start_s, span.end_s) - span.start_s;
        if (annotation.duration_s > 0) annotation.duration_s = std::max(end_s - span.start_s - annotation.time_s, 0.0);
        info_.annotations.push_back(std::move(annotation));
    }
}

void Clip::take_notes(TimeSpan span, double last_s) {
    const std::vector<Note>& notes = original_.info().notes;

    // The name and the notes that hold at the start come first. The first name holds from the recording's start.
    for (const std::string_view kind : {"patient", "note"}) {
        const Note* holding = nullptr;
        for (const Note& note : notes) {
            if (note.kind == kind &&
                (note.time_s < span.start_s || (!holding && kind == "patient" && note.time_s > last_s)))
                holding = &note;
            if (note.kind == kind && note.time_s >= span.start_s) break;
        }
        if (holding) info_.notes.push_back({0, holding->kind, holding->text});
    }
    for (const Note& note : notes) {
        if (note.time_s >= span.start_s && note.time_s <= last_s)
            info_.notes.push_back({std::min(note.time_s, span.end_s) - span.start_s, note.kind, note.text});
    }
}

void Clip::read_within(size_t channel, int64_t first, std::span<double> out) {
    original_.read_aligned(channel, info_.channels[channel].rate_hz, firsts_[channel] + first, out);
}

}  // namespace tactus
