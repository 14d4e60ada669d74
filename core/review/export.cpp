#include "core/review/export.h"

#include "core/corrections/edit_file.h"
#include "core/record/clip.h"
#include "core/record/intervals/interval_formats.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus::review {
namespace {

Warnings write_clip(Record& record, std::span<const corrections::Step> steps,
                    const std::function<Interpretation()>& interpret, const ExportChoice& choice,
                    const std::filesystem::path& path, const Progress& progress) {
    const Format& format = format_for_writing(path);
    Warnings warnings;
    std::vector<Annotation> annotations = annotations_to_export(record, warnings);
    const auto is_beat = [](const Annotation& annotation) { return annotation.beat_class().has_value(); };
    if (choice.annotates || (format.write == write_intervals && std::ranges::none_of(annotations, is_beat))) {
        // In a recording, the reader's notes are among the corrections.
        const bool with_notes = !choice.is_anonymous && format.write != write_tactus;
        warnings.clear();
        annotations = annotations_to_export(record, warnings, annotations_of(interpret(), with_notes));
    }
    const Interpretation typed = corrections::with_edits({}, steps);
    Clip clip(record, {choice.span, std::move(annotations), choice.is_anonymous, typed.start, typed.reading.patient});
    std::ranges::move(write_record(clip, path, progress), std::back_inserter(warnings));
    return warnings;
}

}  // namespace

Warnings export_record(Record& record, std::span<const corrections::Step> steps,
                       const std::function<Interpretation()>& interpret, const ExportChoice& choice,
                       const std::filesystem::path& path, const Progress& progress) {
    check_output(path, record.info().files);
    const bool is_recording = format_for_writing(path).write == write_tactus;

    // A whole copy keeps a recording's clocks.
    Warnings warnings = is_recording && !choice.span && !choice.annotates && !choice.is_anonymous
                            ? write_tactus(record, path)
                            : write_clip(record, steps, interpret, choice, path, progress);
    if (is_recording)
        corrections::put_into_recording(corrections::steps_within(steps, choice.span, choice.is_anonymous), path);
    return warnings;
}

}  // namespace tactus::review
