#include "core/review/comparison.h"

#include <algorithm>

namespace tactus::review {

void Comparison::add(const Disagreement& beat) {
    score.add(beat.reference, beat.test);
    if (beat.reference != beat.test) disagreements.push_back(beat);
}

std::vector<TimeSpan> marked_fibrillation(std::span<const Annotation> annotations) {
    std::vector<TimeSpan> spans;
    for (const Annotation& a : annotations) {
        if (a.symbol == '[' && (spans.empty() || spans.back().end_s < a.time_s)) spans.push_back({a.time_s, INFINITY});
        if (a.symbol == ']' && !spans.empty()) spans.back().end_s = a.time_s;
    }
    return spans;
}

Comparison compare(std::span<const Annotation> reference, std::span<const Annotation> test) {
    const std::vector<TimeSpan> unscored = marked_fibrillation(reference);
    const auto scored_beats = [&](std::span<const Annotation> annotations) {
        LabelledTimes beats;
        for (const Annotation& a : annotations) {
            if (a.beat_class() && !any_contains(unscored, a.time_s)) beats.add(a.time_s, *a.beat_class());
        }
        return beats;
    };
    const LabelledTimes truth = scored_beats(reference);
    const LabelledTimes found = scored_beats(test);
    Comparison comparison;
    std::vector<std::optional<char>> said(truth.labels.size());
    std::vector<bool> is_matched(found.labels.size());
    for (const TimeMatch pair : comparison.score.add(truth, found)) {
        said[pair.truth] = found.labels[pair.found];
        is_matched[pair.found] = true;
    }
    for (size_t i = 0; i < said.size(); ++i) {
        if (said[i] != truth.labels[i])
            comparison.disagreements.push_back({truth.times_s[i], truth.labels[i], said[i]});
    }
    for (size_t i = 0; i < is_matched.size(); ++i) {
        if (!is_matched[i]) comparison.disagreements.push_back({found.times_s[i], std::nullopt, found.labels[i]});
    }
    std::ranges::sort(comparison.disagreements, {}, &Disagreement::time_s);
    return comparison;
}

}  // namespace tactus::review
