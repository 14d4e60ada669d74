#include "core/score/score.h"

#include <algorithm>

#include "core/ppd/waves/wave_window.h"

namespace tactus {

std::vector<TimeMatch> match_times(std::span<const double> truth_s, std::span<const double> found_s) {
    std::vector<TimeMatch> near;
    for (size_t truth = 0; truth < truth_s.size(); ++truth) {
        size_t found = std::ranges::lower_bound(found_s, truth_s[truth] - match_window_s) - found_s.begin();
        for (; found < found_s.size() && found_s[found] <= truth_s[truth] + match_window_s; ++found) {
            near.push_back({truth, found});
        }
    }
    std::ranges::stable_sort(near, {},
                             [&](TimeMatch pair) { return std::abs(found_s[pair.found] - truth_s[pair.truth]); });
    std::vector<bool> truth_taken(truth_s.size());
    std::vector<bool> found_taken(found_s.size());
    std::vector<TimeMatch> pairs;
    for (const TimeMatch pair : near) {
        if (truth_taken[pair.truth] || found_taken[pair.found]) continue;
        truth_taken[pair.truth] = found_taken[pair.found] = true;
        pairs.push_back(pair);
    }
    return pairs;
}

void Score::add_beats(const Reference& reference, std::span<const Beat> found) {
    struct Side {
        std::vector<double> times_s;
        std::string labels;
    } expected, given;
    const auto keep = [&](Side& side, int64_t Tally::*count, double time_s, char label) {
        if (any_contains(reference.ventricular_fibrillation, time_s)) return;
        side.times_s.push_back(time_s);
        side.labels += label;
        ++(beats.*count);
        ++(classes[label].*count);
    };
    for (size_t i = 0; i < reference.beat_times_s.size(); ++i) {
        keep(expected, &Tally::truth, reference.beat_times_s[i], reference.beat_labels[i]);
    }
    for (const Beat& beat : found) {
        keep(given, &Tally::found, beat.time_s, beat.label);
        delays_s.push_back(beat.decided_s - beat.time_s);
    }
    for (const TimeMatch pair : match_times(expected.times_s, given.times_s)) {
        ++beats.hits;
        const char is = expected.labels[pair.truth];
        const char said = given.labels[pair.found];
        if (is == said) {
            ++classes[is].hits;
        } else if (is == 'Q' || (is == 'F' && said == 'V')) {
            --classes[said].found;  // EC57 counts these neither way
        }
    }
}

void Score::add_waves(const Reference& reference, std::span<const Beat> found, bool chosen_beats_only) {
    std::vector<double> beat_times_s;
    for (const Beat& beat : found) beat_times_s.push_back(beat.time_s);
    std::vector<bool> judged(found.size(), !chosen_beats_only);
    for (const TimeMatch pair : match_times(reference.beat_times_s, beat_times_s)) judged[pair.found] = true;

    for (const Point point : ppd::network_points) {
        const std::vector<double>& expected = reference.times_of(point);
        // A record without P or U labels has no such waves; one without the others was not labelled for them.
        if (expected.empty() && point >= Point::qrs_on && point != Point::u) continue;
        std::vector<double> given;
        for (size_t i = 0; i < found.size(); ++i) {
            if (judged[i] && !found[i].waves.empty() && found[i].waves[0][point])
                given.push_back(found[i].waves[0][point]->time_s);
        }
        std::ranges::sort(given);
        const auto in_scope = [&](double time_s) { return chosen_beats_only || reference.annotated.contains(time_s); };
        Tally& tally = points[point];
        tally.truth += std::ssize(expected);
        tally.found += std::ranges::count_if(given, in_scope);
        for (const TimeMatch pair : match_times(expected, given)) {
            ++tally.hits;
            if (!in_scope(given[pair.found])) ++tally.found;
            errors_ms[point].push_back(1000 * (given[pair.found] - expected[pair.truth]));
        }
    }
}

}  // namespace tactus
