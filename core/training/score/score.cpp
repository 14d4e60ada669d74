#include "core/training/score/score.h"

#include <algorithm>

#include "core/ppd/waves/wave_window.h"
#include "core/rhythm/pattern_detector.h"

namespace tactus {
namespace {

std::vector<Event> patterns_in(std::span<const Beat> beats) {
    rhythm::PatternDetector patterns;
    rhythm::EventLog log;
    for (const Beat& beat : beats) patterns.add(beat, log);
    patterns.interrupt(log);
    std::vector<Event> events = log.take_changes();
    std::erase_if(events, [](const Event& event) {
        return !event.end_s || event.kind == EventKind::paced || event.kind == EventKind::r_on_t;
    });
    return events;
}

bool is_among(const Event& event, std::span<const Event> others) {
    return std::ranges::any_of(others, [&](const Event& other) {
        return other.kind == event.kind && event.start_s <= *other.end_s + match_window_s &&
               other.start_s <= *event.end_s + match_window_s;
    });
}

}  // namespace

double EpisodeTally::f1() const {
    if (caught == 0 || right == 0) return 0;
    return 200 / (static_cast<double>(truth) / static_cast<double>(caught) +
                  static_cast<double>(found) / static_cast<double>(right));
}

void Score::add_runs(const Reference& reference, std::span<const Beat> found) {
    std::vector<Beat> labelled;
    for (size_t i = 0; i < reference.beat_times_s.size(); ++i) {
        Beat& beat = labelled.emplace_back(Beat{reference.beat_times_s[i], reference.beat_labels[i]});
        if (i > 0) beat.rr_s = beat.time_s - reference.beat_times_s[i - 1];
    }
    const std::vector<Event> expected = patterns_in(labelled);
    const std::vector<Event> given = patterns_in(found);
    for (const Event& event : expected) {
        ++runs[event.kind].truth;
        runs[event.kind].caught += is_among(event, given) ? 1 : 0;
    }
    for (const Event& event : given) {
        ++runs[event.kind].found;
        runs[event.kind].right += is_among(event, expected) ? 1 : 0;
    }
}

void Score::add_beats(const Reference& reference, std::span<const Beat> found) {
    const auto is_scored = [&](double time_s) { return !any_contains(reference.ventricular_fibrillation, time_s); };
    LabelledTimes expected;
    LabelledTimes given;
    for (size_t i = 0; i < reference.beat_times_s.size(); ++i) {
        if (is_scored(reference.beat_times_s[i])) expected.add(reference.beat_times_s[i], reference.beat_labels[i]);
    }
    for (const Beat& beat : found) {
        if (is_scored(beat.time_s)) given.add(beat.time_s, beat.label);
        delays_s.push_back(beat.decided_s - beat.time_s);
    }
    add(expected, given);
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
