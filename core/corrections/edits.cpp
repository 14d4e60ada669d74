#include "core/corrections/edits.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/text.h"

namespace tactus::corrections {
namespace {

/// Another analysis may time the same beat this differently.
constexpr double same_beat_s = 0.1;

/// An added beat has an interval only if its neighbour is this near.
constexpr double longest_interval_s = 10;

using Beats = std::vector<CompactBeat>;

Beats::iterator beat_near(Interpretation& interpretation, double time_s) {
    Beats& beats = interpretation.beats;
    auto near = std::ranges::lower_bound(beats, time_s, {}, &CompactBeat::time_s);
    if (near != beats.begin() && (near == beats.end() || time_s - near[-1].time_s < near->time_s - time_s)) --near;
    return near != beats.end() && std::abs(near->time_s - time_s) * interpretation.speed() <= same_beat_s ? near
                                                                                                          : beats.end();
}

bool is_broken(const Interpretation& interpretation, TimeSpan span) {
    return span.end_s - span.start_s > longest_interval_s ||
           std::ranges::any_of(interpretation.events, [&](const Event& event) {
               return hides_the_heart(event.kind) &&
                      std::max(event.start_s, span.start_s) < std::min(*event.end_s, span.end_s);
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
    interpretation.reading.retimed_s.push_back(beat.time_s);
}

/// All at once, since a template may have thousands.
void remove_beats(Interpretation& interpretation, std::span<const Edit> edits) {
    constexpr char removed = ' ';
    Beats& beats = interpretation.beats;
    for (const Edit& edit : edits) {
        const auto beat = beat_near(interpretation, edit.time_s);
        if (beat == beats.end()) continue;
        beat->label = removed;
        interpretation.reading.retimed_s.push_back(beat->time_s);
    }
    for (size_t i = 1; i < beats.size(); ++i) {
        if (beats[i - 1].label == removed) beats[i].follows_one &= beats[i - 1].follows_one;
    }
    std::erase_if(beats, [](const CompactBeat& beat) { return beat.label == removed; });
}

void set_label(Interpretation& interpretation, const Edit& edit) {
    if (edit.text.size() != 1 || beat_labels.find(edit.text[0]) == std::string_view::npos) return;
    const Beats& beats = interpretation.beats;
    if (const auto beat = beat_near(interpretation, edit.time_s); beat != beats.end()) {
        beat->is_paced &= beat->label != 'Q' || edit.text[0] == 'Q';
        beat->label = edit.text[0];
        beat->is_reviewed = true;
    } else if (edit.time_s >= 0 && edit.time_s <= interpretation.duration_s) {
        insert_beat(interpretation, {.time_s = edit.time_s,
                                     .channel = beats.empty() ? uint16_t{0} : beats[0].channel,
                                     .label = edit.text[0],
                                     .is_reviewed = true});
    }
}

void change_beat(Interpretation& interpretation, const Edit& edit) {
    const auto beat = beat_near(interpretation, edit.time_s);
    if (beat == interpretation.beats.end()) return;
    const auto* name = std::ranges::find(point_names, edit.text);
    if (edit.kind == Edit::Kind::shape) {
        beat->shape = static_cast<uint32_t>(std::clamp(edit.other_s, 0.0, double{INT32_MAX}));
    } else if (edit.kind == Edit::Kind::move_beat) {
        CompactBeat moved = *beat;
        moved.time_s = std::clamp(edit.other_s, 0.0, interpretation.duration_s);
        for (size_t i = 0; i < point_names.size(); ++i)
            moved.set_mark(static_cast<Point>(i), beat->mark_s(static_cast<Point>(i)));
        remove_beats(interpretation, {&edit, 1});
        insert_beat(interpretation, moved);
    } else if (name != point_names.end()) {
        beat->set_mark(static_cast<Point>(name - point_names.begin()),
                       edit.kind == Edit::Kind::set_wave ? std::optional(edit.other_s) : std::nullopt);
    }
}

/// Without beats to bring back, a stillness that was none is an interval in which some were missed.
void bring_beats_back(Interpretation& interpretation, TimeSpan span) {
    Beats& aside = interpretation.false_beats;
    Beats& beats = interpretation.beats;
    const auto first = std::ranges::lower_bound(aside, span.start_s, {}, &CompactBeat::time_s);
    const auto end = std::ranges::upper_bound(aside, span.end_s, {}, &CompactBeat::time_s);
    Beats back;
    std::copy_if(first, end, std::back_inserter(back),
                 [&](const CompactBeat& beat) { return beat_near(interpretation, beat.time_s) == beats.end(); });
    aside.erase(first, end);
    for (const CompactBeat& beat : back) interpretation.reading.retimed_s.push_back(beat.time_s);
    const auto next = std::ranges::lower_bound(beats, span.end_s - same_beat_s, {}, &CompactBeat::time_s);
    if (back.empty() && next != beats.end() && next != beats.begin() && next[-1].time_s < span.start_s + same_beat_s)
        next->follows_one = false;
    std::ranges::inplace_merge(beats, beats.insert(beats.end(), back.begin(), back.end()), {}, &CompactBeat::time_s);
}

void take_verdict(Interpretation& interpretation, const Edit& edit, TimeSpan span, Verdict::Is is) {
    const std::optional<EventKind> kind = event_named(edit.text);
    if (!kind) return;
    interpretation.reading.verdicts.push_back({is, *kind, span});
    if (is == Verdict::Is::confirmed || (*kind != EventKind::vf && !is_stillness(*kind))) return;
    is == Verdict::Is::added ? set_beats_aside(interpretation, *kind, span) : bring_beats_back(interpretation, span);
    interpretation.reading.retimed_s.push_back((span.start_s + span.end_s) / 2);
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
    interpretation.reading.verdicts.push_back({Verdict::Is::added, EventKind::noise, span});
}

std::optional<StartTime> start_in(const Edit& edit) {
    constexpr double latest_day = 100'000;
    if (!(edit.time_s >= 0 && edit.time_s < 86400)) return std::nullopt;
    const bool has_day = edit.other_s >= 0 && edit.other_s < latest_day;
    return StartTime{edit.time_s, has_day ? std::optional(static_cast<int>(edit.other_s)) : std::nullopt};
}

void apply(Interpretation& interpretation, const Edit& edit) {
    using enum Edit::Kind;
    Reading& reading = interpretation.reading;
    const double start_s = std::clamp(edit.time_s, 0.0, interpretation.duration_s);
    const TimeSpan span{start_s, std::clamp(edit.other_s, start_s, interpretation.duration_s)};
    switch (edit.kind) {
        case label:
            return set_label(interpretation, edit);
        case remove_beat:
            return remove_beats(interpretation, {&edit, 1});
        case move_beat:
        case set_wave:
        case remove_wave:
        case shape:
            return change_beat(interpretation, edit);
        case noise:
            return mark_noise(interpretation, span);
        case note:
            return interpretation.notes.push_back({.time_s = start_s, .text = edit.text});
        case remove_note:
            std::erase_if(interpretation.notes, [&](const Annotation& one) { return one.time_s == start_s; });
            return;
        case confirm:
            return take_verdict(interpretation, edit, span, Verdict::Is::confirmed);
        case reject:
            return take_verdict(interpretation, edit, span, Verdict::Is::rejected);
        case episode:
            return take_verdict(interpretation, edit, span, Verdict::Is::added);
        case strip:
        case remove_strip:
            std::erase_if(reading.strips, [&](const ChosenStrip& one) { return one.span.start_s == start_s; });
            if (edit.kind == strip) reading.strips.push_back({span, edit.text});
            return;
        case start:
            interpretation.start = start_in(edit);
            return;
        case patient:
            reading.patient = edit.text;
            return;
        case conclusion:
            reading.conclusion = edit.text;
            return;
        case sign:
            reading.signature = {edit.text, edit.other_s, edit.time_s};
            return;
        case setup:
            return;
    }
}

/// Empty if it has no place in that part.
std::optional<Edit> edit_within(Edit edit, TimeSpan span) {
    using enum Edit::Kind;
    const auto is_any = [&](std::initializer_list<Edit::Kind> kinds) {
        return std::ranges::count(kinds, edit.kind) > 0;
    };
    if (is_any({sign, conclusion})) return std::nullopt;
    if (is_any({patient, setup})) return edit;
    if (edit.kind == start) {
        const std::optional<StartTime> whole = start_in(edit);
        if (!whole) return edit;
        const StartTime later = whole->later_by(span.start_s);
        return Edit{start, later.second_of_day, static_cast<double>(later.day.value_or(-1))};
    }
    const bool has_length = is_any({noise, confirm, reject, episode, strip});
    if (edit.time_s > span.end_s || (has_length ? edit.other_s : edit.time_s) < span.start_s) return std::nullopt;
    edit.time_s = std::max(edit.time_s - span.start_s, 0.0);
    if (has_length || is_any({move_beat, set_wave})) edit.other_s -= span.start_s;
    return edit;
}

}  // namespace

Interpretation with_edits(Interpretation interpretation, std::span<const Step> steps) {
    const auto removes = [](const Edit& edit) { return edit.kind == Edit::Kind::remove_beat; };
    Reading& reading = interpretation.reading;
    for (const Step& step : steps) {
        reading.signature.reset();
        for (auto edit = step.begin(); edit != step.end();) {
            const auto end = std::find_if_not(edit, step.end(), removes);
            if (end == edit) {
                apply(interpretation, *edit++);
            } else {
                remove_beats(interpretation, {std::exchange(edit, end), end});
            }
        }
        reading.has_corrections |= std::ranges::any_of(step, [](const Edit& edit) {
            return edit.kind <= Edit::Kind::noise || edit.kind == Edit::Kind::reject ||
                   edit.kind == Edit::Kind::episode;
        });
    }
    std::ranges::sort(reading.retimed_s);
    std::ranges::sort(reading.strips, {}, [](const ChosenStrip& strip) { return strip.span.start_s; });
    std::ranges::stable_sort(interpretation.events, {}, &Event::start_s);
    std::ranges::stable_sort(interpretation.notes, {}, &Annotation::time_s);
    return interpretation;
}

std::vector<Step> steps_within(std::span<const Step> steps, std::optional<TimeSpan> span, bool is_anonymous) {
    using enum Edit::Kind;
    constexpr std::array personal{note, remove_note, start, patient, conclusion, sign};
    std::vector<Step> kept;
    for (const Step& step : steps) {
        Step part;
        for (const Edit& whole : step) {
            std::optional<Edit> edit = span ? edit_within(whole, *span) : whole;
            if (!edit || (is_anonymous && std::ranges::count(personal, edit->kind) > 0)) continue;
            if (is_anonymous && edit->kind == strip) edit->text.clear();
            part.push_back(std::move(*edit));
        }
        if (!part.empty()) kept.push_back(std::move(part));
    }
    return kept;
}

Edit edit_of(const Setup& setup) {
    return {Edit::Kind::setup, 0, 0,
            fmt::format("{} {}", patient_info(setup.patient_type).name, fmt::join(setup.leads, " "))};
}

std::optional<Setup> setup_in(std::span<const Step> steps, size_t channels) {
    const auto is_signing = [](const Step& step) { return !step.empty() && step[0].kind == Edit::Kind::setup; };
    const auto last = std::find_if(steps.rbegin(), steps.rend(), is_signing);
    if (last == steps.rend()) return std::nullopt;
    const std::vector<std::string_view> words = split_words(last->front().text);
    const std::optional<PatientType> type = words.empty() ? std::nullopt : patient_type_named(words[0]);
    if (!type) return std::nullopt;
    Setup setup{*type};
    for (const std::string_view word : std::span(words).subspan(1)) {
        const double lead = parse_number(word).value_or(-1);
        if (!(lead >= 0 && lead < static_cast<double>(channels))) return std::nullopt;
        setup.leads.push_back(static_cast<size_t>(lead));
    }
    return setup;
}

}  // namespace tactus::corrections
