#include "core/review/comparison.h"

#include <algorithm>

namespace tactus::review {

Comparison compare(std::span<const Annotation> reference, std::span<const Annotation> test) {
    Reference truth;
    std::vector<TimeSpan>& unscored = truth.ventricular_fibrillation;
    for (const Annotation& a : reference) {
        if (a.symbol == '[') unscored.push_back({a.time_s, INFINITY});
        if (a.symbol == ']' && !unscored.empty()) unscored.back().end_s = a.time_s;
        if (!a.beat_class() || (!unscored.empty() && unscored.back().contains(a.time_s))) continue;
        truth.beat_times_s.push_back(a.time_s);
        truth.beat_labels += *a.beat_class();
    }
    std::vector<Beat> found;
    std::vector<double> found_s;
    for (const Annotation& a : test) {
        if (!a.beat_class() || any_contains(unscored, a.time_s)) continue;
        found.push_back({.time_s = a.time_s, .label = *a.beat_class()});
        found_s.push_back(a.time_s);
    }
    Comparison comparison;
    comparison.score.add_beats(truth, found);
    std::vector<std::optional<char>> said(truth.beat_times_s.size());
    std::vector<bool> is_matched(found.size());
    for (const TimeMatch pair : match_times(truth.beat_times_s, found_s)) {
        said[pair.truth] = found[pair.found].label;
        is_matched[pair.found] = true;
    }
    for (size_t i = 0; i < said.size(); ++i) {
        if (said[i] != truth.beat_labels[i])
            comparison.disagreements.push_back({truth.beat_times_s[i], truth.beat_labels[i], said[i]});
    }
    for (size_t i = 0; i < found.size(); ++i) {
        if (!is_matched[i]) comparison.disagreements.push_back({found_s[i], std::nullopt, found[i].label});
    }
    std::ranges::sort(comparison.disagreements, {}, &Disagreement::time_s);
    return comparison;
}

}  // namespace tactus::review
