#include "core/analysis/study.h"

#include "core/analysis/record_breathing.h"
#include "core/base/input_error.h"

namespace tactus {
namespace {

/// The spectrum has 120 bins up to the top of HF, and a band needs a few.
constexpr double narrowest_band_share = 1.0 / 40;
constexpr double lowest_hf_top_hz = 0.05;
constexpr double highest_hf_top_hz = 20;
constexpr double largest_lambda = 1e5;

}  // namespace

void StudyChoice::check() const {
    if (is_between_marks && every_s) throw InputError("segments are either windows or between marks, not both");
    if (window_s && !every_s) throw InputError("a window's length needs a step too");
    if (!(every_s.value_or(1) > 0 && window_s.value_or(1) > 0))
        throw InputError("windows must have a length and a step above 0");
    if (!(from_s.value_or(0) >= 0 && from_s.value_or(0) < to_s.value_or(INFINITY)))
        throw InputError("the selection must start at 0 or later, and before its end");
    if (!(detrending_lambda.value_or(1) > 0 && detrending_lambda.value_or(1) <= largest_lambda))
        throw InputError("lambda must be above 0, and at most {:g}", largest_lambda);
    if (!bands) return;
    const double narrowest_hz = narrowest_band_share * bands->hf_to_hz;
    if (!(bands->vlf_from_hz >= 0 && bands->lf_from_hz > bands->vlf_from_hz &&
          bands->hf_from_hz >= bands->lf_from_hz + narrowest_hz &&
          bands->hf_to_hz >= bands->hf_from_hz + narrowest_hz && bands->hf_to_hz >= lowest_hf_top_hz &&
          bands->hf_to_hz <= highest_hf_top_hz))
        throw InputError(
            "the bands' edges must rise from 0 Hz or more to between {:g} and {:g} Hz, with LF and HF at least a "
            "fortieth of that wide",
            lowest_hf_top_hz, highest_hf_top_hz);
}

VariabilitySettings StudyChoice::settings(double speed) const {
    VariabilitySettings settings = VariabilitySettings::for_speed(speed);
    settings.bands = bands.value_or(settings.bands);
    settings.detrending_lambda = detrending_lambda;
    return settings;
}

std::vector<StudySegment> segments_of(const StudyChoice& choice, const Interpretation& interpretation,
                                      std::vector<Annotation> own_annotations) {
    const TimeSpan span{choice.from_s.value_or(0), std::min(choice.to_s.value_or(INFINITY), interpretation.duration_s)};
    if (choice.every_s) return sliding_windows(span, choice.window_s.value_or(*choice.every_s), *choice.every_s);
    if (!choice.is_between_marks)
        return {choice.from_s || choice.to_s ? StudySegment{"selection", span} : whole_record(span.end_s)};
    own_annotations.insert(own_annotations.end(), interpretation.notes.begin(), interpretation.notes.end());
    return segments_between_marks(std::move(own_annotations), span);
}

Study study_record(Record& record, const Interpretation& interpretation, const StudyChoice& choice, bool keeps_plots) {
    if (choice.from_s >= interpretation.duration_s)
        throw InputError("{}: it ends at {:.1f} s, before the selection starts", record.info().origin,
                         interpretation.duration_s);
    std::vector<StudySegment> segments = segments_of(
        choice, interpretation, choice.is_between_marks ? own_annotations(record) : std::vector<Annotation>());
    const bool lacks_marks = segments.empty();
    if (lacks_marks) segments = segments_of({choice.from_s, choice.to_s}, interpretation, {});
    const BreathingTrend breathing = breathing_of(record, interpretation);
    Study study{tachogram_of(interpretation, choice.corrects)};
    for (StudySegment& segment : segments) {
        SegmentVariability& row = study.rows.emplace_back(
            measure_segment(study.tachogram, std::move(segment), choice.settings(interpretation.speed()), breathing));
        if (lacks_marks) row.warning = row.warning.empty() ? "no marks" : "no marks; " + row.warning;
        if (!keeps_plots) row.measures.drop_plots();
    }
    return study;
}

}  // namespace tactus
