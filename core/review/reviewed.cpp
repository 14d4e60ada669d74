#include "core/review/reviewed.h"

#include "core/analysis/corrected.h"

namespace tactus::review {
namespace {

using corrections::Edit;
using corrections::Step;

/// Beyond the analysis, a label would add a beat of its own, with an asystole before it.
std::vector<Step> steps_until(std::span<const Step> steps, double until_s) {
    using enum Edit::Kind;
    std::vector<Step> kept;
    for (const Step& step : steps) {
        Step& part = kept.emplace_back();
        for (const Edit& edit : step) {
            const bool changes_findings = rests_on_findings(edit) && edit.kind != strip;
            if (edit.kind == sign || (changes_findings && edit.time_s >= until_s)) continue;
            part.push_back(edit);
            if (edit.kind == noise || edit.kind == confirm || edit.kind == reject || edit.kind == episode ||
                edit.kind == move_beat)
                part.back().other_s = std::min(edit.other_s, until_s);
        }
    }
    return kept;
}

}  // namespace

bool rests_on_findings(const Edit& edit) {
    using enum Edit::Kind;
    constexpr std::array independent{note, remove_note, remove_strip, start, patient, conclusion};
    return std::ranges::count(independent, edit.kind) == 0;
}

Reviewed review_of(const Interpretation& analysis, std::span<const Step> steps,
                   std::span<const Annotation> own_annotations) {
    Reviewed reviewed{corrected(analysis, steps)};
    reviewed.results = results_of(reviewed.interpretation);
    if (std::ranges::any_of(own_annotations, [](const Annotation& one) { return one.beat_class().has_value(); }))
        reviewed.comparison = compare(own_annotations, annotations_of(reviewed.interpretation, false));
    return reviewed;
}

Reviewed provisional_review_of(const Interpretation& so_far, double record_duration_s, std::span<const Step> steps) {
    Reviewed reviewed{so_far};
    Interpretation& interpretation = reviewed.interpretation;
    interpretation.duration_s = record_duration_s;
    if (!steps.empty()) interpretation = corrected(interpretation, steps_until(steps, so_far.duration_s));
    interpretation.duration_s = so_far.duration_s;
    reviewed.results = results_without_variability(interpretation);
    reviewed.results.variability_warning = "measured when the analysis is complete";
    interpretation.duration_s = record_duration_s;
    return reviewed;
}

}  // namespace tactus::review
