#include "core/review/edits.h"

#include <algorithm>

namespace tactus::review {
namespace {

/// Another analysis may time the same beat this differently.
constexpr double same_beat_s = 0.1;

/// An added beat has an interval only if its neighbour is this near.
constexpr double longest_interval_s = 10;

using Beats = std::vector<SlimBeat>;

Beats::iterator beat_near(Beats& beats, double time_s) {
    auto near = std::ranges::lower_bound(beats, time_s, {}, &SlimBeat::time_s);
    if (near != beats.begin() && (near == beats.end() || time_s - near[-1].time_s < near->time_s - time_s)) --near;
    return near != beats.end() && std::abs(near->time_s - time_s) <= same_beat_s ? near : beats.end();
}

bool is_broken(const Reading& reading, TimeSpan span) {
    return span.end_s - span.start_s > longest_interval_s ||
           std::ranges::any_of(reading.events, [&](const Event& event) {
               const bool hides_beats =
                   event.kind == EventKind::gap || event.kind == EventKind::noise || event.kind == EventKind::lead_off;
               return hides_beats && event.start_s<span.end_s&& * event.end_s> span.start_s;
           });
}

void insert_beat(Reading& reading, SlimBeat beat) {
    Beats& beats = reading.beats;
    const auto next = std::ranges::lower_bound(beats, beat.time_s, {}, &SlimBeat::time_s);
    const bool is_within_an_interval = next != beats.end() && next->follows_one;
    beat.follows_one =
        next != beats.begin() && (is_within_an_interval || !is_broken(reading, {next[-1].time_s, beat.time_s}));
    if (next != beats.end() && !is_within_an_interval)
        next->follows_one = !is_broken(reading, {beat.time_s, next->time_s});
    beats.insert(next, beat);
    std::erase_if(reading.events, [&](const Event& event) {
        const bool is_stillness = event.kind == EventKind::pause || event.kind == EventKind::asystole;
        return is_stillness && beat.time_s > event.start_s + same_beat_s && beat.time_s < *event.end_s - same_beat_s;
    });
}

void erase_beat(Beats& beats, Beats::iterator beat) {
    if (beat + 1 != beats.end()) beat[1].follows_one &= beat->follows_one;
    beats.erase(beat);
}

void mark_noise(Reading& reading, TimeSpan span) {
    Beats& beats = reading.beats;
    const auto next = beats.erase(std::ranges::lower_bound(beats, span.start_s, {}, &SlimBeat::time_s),
                                  std::ranges::upper_bound(beats, span.end_s, {}, &SlimBeat::time_s));
    if (next != beats.end()) next->follows_one = false;
    std::vector<Event> events{{EventKind::noise, span.start_s, span.end_s}};
    for (const Event& event : reading.events) {
        const bool is_touched = event.kind != EventKind::gap && event.start_s<span.end_s&& * event.end_s> span.start_s;
        if (!is_touched) events.push_back(event);
        if (is_touched && event.start_s < span.start_s - 1) events.push_back({event.kind, event.start_s, span.start_s});
        if (is_touched && *event.end_s > span.end_s + 1) events.push_back({event.kind, span.end_s, event.end_s});
    }
    reading.events = std::move(events);
}

void apply(Reading& reading, const Edit& edit) {
    const auto beat = beat_near(reading.beats, edit.time_s);
    const bool is_found = beat != reading.beats.end();
    const auto* name = std::ranges::find(point_names, edit.text);
    switch (edit.kind) {
        case Edit::Kind::label:
            if (edit.text.size() != 1 || beat_labels.find(edit.text[0]) == std::string_view::npos) return;
            if (is_found) beat->label = edit.text[0];
            if (!is_found)
                insert_beat(reading, {.time_s = edit.time_s,
                                      .channel = reading.beats.empty() ? uint16_t{0} : reading.beats[0].channel,
                                      .label = edit.text[0]});
            return;
        case Edit::Kind::remove_beat:
            if (is_found) erase_beat(reading.beats, beat);
            return;
        case Edit::Kind::move_beat:
            if (is_found) {
                SlimBeat moved = *beat;
                moved.time_s = edit.other_s;
                for (size_t i = 0; i < point_names.size(); ++i)
                    moved.set_mark(static_cast<Point>(i), beat->mark_s(static_cast<Point>(i)));
                erase_beat(reading.beats, beat);
                insert_beat(reading, moved);
            }
            return;
        case Edit::Kind::set_wave:
        case Edit::Kind::remove_wave:
            if (is_found && name != point_names.end())
                beat->set_mark(static_cast<Point>(name - point_names.begin()),
                               edit.kind == Edit::Kind::set_wave ? std::optional(edit.other_s) : std::nullopt);
            return;
        case Edit::Kind::noise:
            return mark_noise(reading, {edit.time_s, std::max(edit.time_s, edit.other_s)});
        case Edit::Kind::note:
            return reading.notes.push_back({.time_s = edit.time_s, .text = edit.text});
        case Edit::Kind::remove_note:
            std::erase_if(reading.notes, [&](const Annotation& note) { return note.time_s == edit.time_s; });
    }
}

int64_t ventricular_beats(const Reading& reading, const Event& event) {
    return std::ranges::count(reading.beats_in({event.start_s, *event.end_s}), 'V', &SlimBeat::label);
}

}  // namespace

Reading with_edits(Reading reading, std::span<const Step> steps) {
    std::vector<std::pair<double, int64_t>> runs;
    for (const Event& event : reading.events) {
        if (event.kind == EventKind::vt) runs.emplace_back(event.start_s, ventricular_beats(reading, event));
    }
    for (const Step& step : steps) {
        for (const Edit& edit : step) apply(reading, edit);
    }

    // A run that has been corrected down to a few ventricular beats is none.
    std::erase_if(reading.events, [&](const Event& event) {
        const auto run = std::ranges::lower_bound(runs, std::pair<double, int64_t>(event.start_s, 0));
        return event.kind == EventKind::vt && run != runs.end() && run->first == event.start_s &&
               ventricular_beats(reading, event) < std::min<int64_t>(run->second, 5);
    });
    std::ranges::stable_sort(reading.events, {}, &Event::start_s);
    std::ranges::stable_sort(reading.notes, {}, &Annotation::time_s);
    return reading;
}

}  // namespace tactus::review
