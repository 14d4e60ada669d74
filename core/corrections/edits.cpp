#include "core/corrections/edits.h"

#include <algorithm>
#include <map>

namespace tactus::corrections {
namespace {

/// Another analysis may time the same beat this differently.
constexpr double same_beat_s = 0.1;

/// An added beat has an interval only if its neighbour is this near.
constexpr double longest_interval_s = 10;

using Beats = std::vector<CompactBeat>;

Beats::iterator beat_near(Beats& beats, double time_s) {
    auto near = std::ranges::lower_bound(beats, time_s, {}, &CompactBeat::time_s);
    if (near != beats.begin() && (near == beats.end() || time_s - near[-1].time_s < near->time_s - time_s)) --near;
    return near != beats.end() && std::abs(near->time_s - time_s) <= same_beat_s ? near : beats.end();
}

bool is_broken(const Interpretation& interpretation, TimeSpan span) {
    return span.end_s - span.start_s > longest_interval_s ||
           std::ranges::any_of(interpretation.events, [&](const Event& event) {
               const bool hides_beats =
                   event.kind == EventKind::gap || event.kind == EventKind::noise || event.kind == EventKind::lead_off;
               return hides_beats && event.start_s<span.end_s&& * event.end_s> span.start_s;
           });
}

void insert_beat(Interpretation& interpretation, CompactBeat beat) {
    Beats& beats = interpretation.beats;
    const auto next = std::ranges::lower_bound(beats, beat.time_s, {}, &CompactBeat::time_s);
    const bool is_within_an_interval = next != beats.end() && next->follows_one;
    beat.follows_one =
        next != beats.begin() && (is_within_an_interval || !is_broken(interpretation, {next[-1].time_s, beat.time_s}));
    if (next != beats.end() && !is_within_an_interval)
        next->follows_one = !is_broken(interpretation, {beat.time_s, next->time_s});
    beats.insert(next, beat);
    std::erase_if(interpretation.events, [&](const Event& event) {
        const bool is_stillness = event.kind == EventKind::pause || event.kind == EventKind::asystole;
        return is_stillness && beat.time_s > event.start_s + same_beat_s && beat.time_s < *event.end_s - same_beat_s;
    });
}

void erase_beat(Beats& beats, Beats::iterator beat) {
    if (beat + 1 != beats.end()) beat[1].follows_one &= beat->follows_one;
    beats.erase(beat);
}

void mark_noise(Interpretation& interpretation, TimeSpan span) {
    Beats& beats = interpretation.beats;
    const auto next = beats.erase(std::ranges::lower_bound(beats, span.start_s, {}, &CompactBeat::time_s),
                                  std::ranges::upper_bound(beats, span.end_s, {}, &CompactBeat::time_s));
    if (next != beats.end()) next->follows_one = false;
    std::vector<Event> events{{EventKind::noise, span.start_s, span.end_s}};
    for (const Event& event : interpretation.events) {
        const bool is_touched = event.kind != EventKind::gap && event.start_s<span.end_s&& * event.end_s> span.start_s;
        if (!is_touched) events.push_back(event);
        if (is_touched && event.start_s < span.start_s - 1) events.push_back({event.kind, event.start_s, span.start_s});
        if (is_touched && *event.end_s > span.end_s + 1) events.push_back({event.kind, span.end_s, event.end_s});
    }
    interpretation.events = std::move(events);
}

void apply(Interpretation& interpretation, const Edit& edit) {
    const auto beat = beat_near(interpretation.beats, edit.time_s);
    const bool is_found = beat != interpretation.beats.end();
    const auto* name = std::ranges::find(point_names, edit.text);
    switch (edit.kind) {
        case Edit::Kind::label:
            if (edit.text.size() != 1 || beat_labels.find(edit.text[0]) == std::string_view::npos) return;
            if (is_found) beat->label = edit.text[0];
            if (!is_found)
                insert_beat(interpretation,
                            {.time_s = edit.time_s,
                             .channel = interpretation.beats.empty() ? uint16_t{0} : interpretation.beats[0].channel,
                             .label = edit.text[0]});
            return;
        case Edit::Kind::remove_beat:
            if (is_found) erase_beat(interpretation.beats, beat);
            return;
        case Edit::Kind::move_beat:
            if (is_found) {
                CompactBeat moved = *beat;
                moved.time_s = edit.other_s;
                for (size_t i = 0; i < point_names.size(); ++i)
                    moved.set_mark(static_cast<Point>(i), beat->mark_s(static_cast<Point>(i)));
                erase_beat(interpretation.beats, beat);
                insert_beat(interpretation, moved);
            }
            return;
        case Edit::Kind::set_wave:
        case Edit::Kind::remove_wave:
            if (is_found && name != point_names.end())
                beat->set_mark(static_cast<Point>(name - point_names.begin()),
                               edit.kind == Edit::Kind::set_wave ? std::optional(edit.other_s) : std::nullopt);
            return;
        case Edit::Kind::noise:
            return mark_noise(interpretation, {edit.time_s, std::max(edit.time_s, edit.other_s)});
        case Edit::Kind::note:
            return interpretation.notes.push_back({.time_s = edit.time_s, .text = edit.text});
        case Edit::Kind::remove_note:
            std::erase_if(interpretation.notes, [&](const Annotation& note) { return note.time_s == edit.time_s; });
    }
}

/// The fewest beats of one class that make an event.
struct Makeup {
    EventKind kind;
    char label;
    int64_t beats;
};

constexpr std::array<Makeup, 8> makeups{{{EventKind::vt, 'V', 5},
                                         {EventKind::v_run, 'V', 3},
                                         {EventKind::couplet, 'V', 2},
                                         {EventKind::r_on_t, 'V', 1},
                                         {EventKind::bigeminy, 'V', 3},
                                         {EventKind::trigeminy, 'V', 3},
                                         {EventKind::s_run, 'S', 3},
                                         {EventKind::svt, 'S', 3}}};

/// Up to the fewest that it takes; 0 for an event of another kind.
int64_t beats_making(const Interpretation& interpretation, const Event& event) {
    const auto* makeup = std::ranges::find(makeups, event.kind, &Makeup::kind);
    if (makeup == makeups.end()) return 0;
    const auto beats = interpretation.beats_in({event.start_s - same_beat_s, *event.end_s + same_beat_s});
    return std::min<int64_t>(std::ranges::count(beats, makeup->label, &CompactBeat::label), makeup->beats);
}

}  // namespace

Interpretation with_edits(Interpretation interpretation, std::span<const Step> steps) {
    std::map<std::pair<EventKind, double>, int64_t> beats_before;
    for (const Event& event : interpretation.events)
        beats_before[{event.kind, event.start_s}] = beats_making(interpretation, event);
    for (const Step& step : steps) {
        for (const Edit& edit : step) apply(interpretation, edit);
    }

    // A run or a pattern that has been corrected down to too few beats is none.
    std::erase_if(interpretation.events, [&](const Event& event) {
        return beats_making(interpretation, event) < beats_before[{event.kind, event.start_s}];
    });
    std::ranges::stable_sort(interpretation.events, {}, &Event::start_s);
    std::ranges::stable_sort(interpretation.notes, {}, &Annotation::time_s);
    return interpretation;
}

}  // namespace tactus::corrections
