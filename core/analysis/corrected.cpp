#include "core/analysis/corrected.h"

#include <bit>

#include "core/analysis/episode_book.h"
#include "core/rhythm/pattern_detector.h"
#include "core/rhythm/rate_detector.h"
#include "core/rhythm/vt_vf_detector.h"

namespace tactus {
namespace {

using corrections::Edit;

/// These times are an adult's. A beat has a say in the rate for twelve intervals.
constexpr double rate_reach_s = 20;
constexpr double rate_learning_s = 60;

/// From the peak of a wide beat to its borders.
constexpr double beat_reach_s = 0.1;

/// As for the alarm.
constexpr int64_t fewest_in_vt = 5;

/// What a rejection leaves of an episode counts only if it is longer.
constexpr double shortest_remainder_s = 1;

constexpr std::array rate_kinds{EventKind::brady, EventKind::tachy, EventKind::extreme_brady, EventKind::extreme_tachy};

size_t first_from(const Interpretation& interpretation, double time_s) {
    return std::ranges::lower_bound(interpretation.beats, time_s, {}, &CompactBeat::time_s) -
           interpretation.beats.begin();
}

/// As the detectors see it: slowed down to an adult's.
void slow_down(const Interpretation& interpretation, size_t index, Beat& beat) {
    const double speed = interpretation.speed();
    interpretation.expand(index, beat);
    beat.time_s *= speed;
    if (beat.rr_s) *beat.rr_s *= speed;
    if (!beat.waves.empty() && beat.waves[0][Point::t]) beat.waves[0][Point::t]->time_s *= speed;
}

std::vector<Event> finished_events(rhythm::EventLog& log, double speed) {
    std::vector<Event> events = log.take_changes();
    std::erase_if(events, [](const Event& event) { return !(event.end_s > event.start_s); });
    for (Event& event : events) event = {event.kind, event.start_s / speed, *event.end_s / speed, *event.end_s / speed};
    return events;
}

void judge_stillness(const Interpretation& interpretation, double time_s, EpisodeBook& book) {
    const std::vector<CompactBeat>& beats = interpretation.beats;
    const size_t next = first_from(interpretation, time_s);
    const bool is_on_beat = next < beats.size() && beats[next].time_s == time_s;
    for (size_t end = next; end <= next + (is_on_beat ? 1 : 0); ++end) {
        const TimeSpan between{end > 0 ? beats[end - 1].time_s : 0,
                               end < beats.size() ? beats[end].time_s : interpretation.duration_s};
        std::optional<TimeSpan> still;
        for (const EventKind kind : {EventKind::pause, EventKind::asystole}) {
            for (const Event& event : book.overlapping(kind, between))
                still = {std::max(event.start_s, between.start_s), std::min(*event.end_s, between.end_s)};
            book.cut(kind, between, usual_shortest_pause_s / interpretation.speed());
        }
        if (end < beats.size() && interpretation.interval_s(end) && book.overlapping(EventKind::vf, between).empty())
            still = between;
        const double length_s = still ? (still->end_s - still->start_s) * interpretation.speed() : 0;
        if (length_s >= usual_shortest_pause_s)
            book.add(length_s >= shortest_asystole_s ? EventKind::asystole : EventKind::pause, *still);
    }
}

/// A long interval counts only where it is known to be a pause.
void judge_rates(const Interpretation& interpretation, TimeSpan span, EpisodeBook& book) {
    const double speed = interpretation.speed();
    rhythm::RateDetector rates(rhythm::RateDetector::Settings::of(interpretation.patient_type, usual_shortest_pause_s));
    rhythm::EventLog log;
    Beat beat;
    const size_t end = first_from(interpretation, span.end_s + rate_learning_s / speed);
    for (size_t i = first_from(interpretation, span.start_s - rate_learning_s / speed); i < end; ++i) {
        const double before_s = beat.time_s;
        slow_down(interpretation, i, beat);
        if (beat.time_s - before_s > rhythm::longest_interruption_s) rates.forget_rate(before_s, log);
        const bool is_trusted =
            beat.rr_s && (*beat.rr_s < usual_shortest_pause_s ||
                          !book.overlapping(EventKind::pause, {before_s / speed, beat.time_s / speed}).empty());
        rates.judge_rate(beat, is_trusted, 0, log);
    }
    rates.forget_rate(beat.time_s, log);
    for (const EventKind kind : rate_kinds) book.cut(kind, span, 0);
    for (const Event& event : finished_events(log, speed)) {
        const TimeSpan part{std::max(event.start_s, span.start_s), std::min(*event.end_s, span.end_s)};
        if (part.end_s > part.start_s) book.add(event.kind, part, true);
    }
}

void judge_timing(const Interpretation& interpretation, EpisodeBook& book) {
    const double reach_s = rate_reach_s / interpretation.speed();
    std::vector<TimeSpan> spans;
    for (const double time_s : interpretation.reading.retimed_s) {
        judge_stillness(interpretation, time_s, book);
        if (spans.empty() || time_s - reach_s > spans.back().end_s + reach_s) spans.push_back({time_s - reach_s, 0});
        spans.back().end_s = time_s + reach_s;
    }
    for (const TimeSpan& span : spans) judge_rates(interpretation, span, book);
}

/// The analysis also finds a tachycardia by its waves, so one goes only if the reader has taken V beats from it.
void judge_tachycardias(const Interpretation& analysed, const Interpretation& interpretation, EpisodeBook& book) {
    const double reach_s = beat_reach_s / interpretation.speed();
    const auto is_ventricular = [](const CompactBeat& beat) { return beat.label == 'V'; };
    for (const Event& event : book.overlapping(EventKind::vt, {0, INFINITY})) {
        const TimeSpan span{event.start_s - reach_s, *event.end_s + reach_s};
        const std::span<const CompactBeat> beats = interpretation.beats_in(span);
        const int64_t left = std::ranges::count_if(beats, is_ventricular);
        if (left >= std::ranges::count_if(analysed.beats_in(span), is_ventricular)) continue;
        book.remove(event);
        if (left < fewest_in_vt) continue;
        book.add(EventKind::vt, {std::ranges::find_if(beats, is_ventricular)->time_s - reach_s,
                                 std::find_if(beats.rbegin(), beats.rend(), is_ventricular)->time_s + reach_s});
    }
    for (const Event& run : book.overlapping(EventKind::v_run, {0, INFINITY})) {
        const TimeSpan span{run.start_s - reach_s, *run.end_s + reach_s};
        const std::span<const CompactBeat> beats = interpretation.beats_in(span);
        const double mean_s = (*run.end_s - run.start_s) / static_cast<double>(beats.size() - 1);
        if (std::ssize(beats) >= fewest_in_vt && mean_s * interpretation.speed() <= rhythm::slowest_vt_interval_s &&
            std::ranges::count_if(beats, is_ventricular) >
                std::ranges::count_if(analysed.beats_in(span), is_ventricular))
            book.add(EventKind::vt, span);
    }
}

void follow_verdicts(std::span<const Verdict> verdicts, EpisodeBook& book) {
    for (const auto& [is, kind, span] : verdicts) {
        if (is == Verdict::Is::rejected && !is_run_of_labels(kind)) book.cut(kind, span, shortest_remainder_s);
        if (is == Verdict::Is::added && is_stillness(kind)) {
            for (const EventKind other : {EventKind::pause, EventKind::asystole}) book.cut(other, span, INFINITY);
        }
        if (is == Verdict::Is::added && (kind == EventKind::af || kind == EventKind::flutter))
            book.cut(kind == EventKind::af ? EventKind::flutter : EventKind::af, span, shortest_remainder_s);
        if (is == Verdict::Is::added && !is_run_of_labels(kind)) book.add(kind, span);
        if (is != Verdict::Is::rejected) book.confirm(kind, span);
    }
}

/// Of the counts alone, which a processor's rounding does not change. A double holds all its bits.
double digest_of(const Interpretation& interpretation) {
    std::array<uint64_t, event_names.size() + beat_labels.size()> counts{};
    for (const Event& event : interpretation.events) ++counts[static_cast<size_t>(event.kind)];
    for (const CompactBeat& beat : interpretation.beats) ++counts[event_names.size() + beat_labels.find(beat.label)];
    uint64_t hash = 0xCBF29CE484222325;
    for (const uint64_t count : counts) hash = std::rotl((hash ^ count) * 0x100000001B3, 29);
    return static_cast<double>(hash >> 16);
}

}  // namespace

void name_patterns(Interpretation& interpretation) {
    rhythm::PatternDetector patterns;
    rhythm::EventLog log;
    Beat beat;
    for (size_t i = 0; i < interpretation.beats.size(); ++i) {
        slow_down(interpretation, i, beat);
        if (!interpretation.goes_on(i)) beat.rr_s.reset();
        patterns.add(beat, log);
    }
    patterns.interrupt(log);
    std::erase_if(interpretation.events, [](const Event& event) { return is_beat_pattern(event.kind); });
    std::ranges::copy(finished_events(log, interpretation.speed()), std::back_inserter(interpretation.events));
    std::ranges::stable_sort(interpretation.events, {},
                             [](const Event& event) { return std::pair(event.start_s, event.kind); });
}

Interpretation corrected(const Interpretation& analysed, std::span<const corrections::Step> steps) {
    if (steps.empty()) return analysed;
    Interpretation interpretation = corrections::with_edits(analysed, steps);
    Reading& reading = interpretation.reading;
    name_patterns(interpretation);
    EpisodeBook book(interpretation.events);
    judge_timing(interpretation, book);
    judge_tachycardias(analysed, interpretation, book);
    follow_verdicts(reading.verdicts, book);
    interpretation.events = book.events();
    reading.confirmed = book.confirmed();
    reading.is_signature_void = reading.signature && reading.signature->digest != digest_of(interpretation);
    if (reading.is_signature_void) reading.signature.reset();
    return interpretation;
}

corrections::Step signing(const Interpretation& interpretation, std::string name, double unix_s) {
    return {corrections::edit_of({interpretation.patient_type, interpretation.leads}),
            {Edit::Kind::sign, digest_of(interpretation), unix_s, std::move(name)}};
}

}  // namespace tactus
