#include "core/review/episodes.h"

#include "core/review/templates.h"

namespace tactus::review {
namespace {

using corrections::Edit;
using corrections::Step;
using enum EventKind;

/// A pattern's ends are its beats' times, but for rounding.
constexpr double rounding_s = 0.001;

/// A couplet or a pause is over in a moment, and a person presses the button a little later.
constexpr double moment_s = 3;

/// The class that all beats of such an episode have.
std::optional<char> class_of_run(EventKind kind) {
    if (kind == vt || kind == v_run || kind == couplet) return 'V';
    return kind == svt || kind == s_run ? std::optional('S') : std::nullopt;
}

template <typename Wanted>
BeatList beats_within(const Interpretation& interpretation, TimeSpan span, const Wanted& is_wanted) {
    BeatList list;
    for (const CompactBeat& beat : interpretation.beats_in({span.start_s - rounding_s, span.end_s + rounding_s})) {
        if (is_wanted(beat)) list.push_back(static_cast<uint32_t>(&beat - interpretation.beats.data()));
    }
    return list;
}

Edit verdict(Edit::Kind is, EventKind kind, TimeSpan span) {
    return {is, span.start_s, span.end_s, std::string(event_name(kind))};
}

/// Takes from the beats what made them the episode, but for those that `kept` has.
Step without_class(const Interpretation& interpretation, const Episode& episode, std::optional<TimeSpan> kept) {
    const bool is_alternation = episode.kind == bigeminy || episode.kind == trigeminy;
    const std::optional<char> label = is_alternation ? 'V' : class_of_run(episode.kind);
    const BeatList beats = beats_within(interpretation, episode.span, [&](const CompactBeat& beat) {
        return beat.label == label && !(kept && kept->contains(beat.time_s));
    });
    return label == 'V' ? labelling_conducted(interpretation, beats) : labelling(interpretation, beats, 'N');
}

double badness_of(const Episode& episode) {
    if (episode.kind == brady || episode.kind == extreme_brady) return -episode.bpm.value_or(0);
    if (episode.kind == tachy || episode.kind == extreme_tachy) return episode.bpm.value_or(0);
    if (episode.kind == couplet || episode.kind == r_on_t) return -episode.length_s();

    // Of two runs with as many beats, the faster is worse.
    constexpr double above_any_bpm = 1e4;
    return class_of_run(episode.kind) ? above_any_bpm * static_cast<double>(episode.beats) + episode.bpm.value_or(0)
                                      : episode.length_s();
}

}  // namespace

Episode episode_of(const Interpretation& interpretation, const Event& event) {
    const std::span<const CompactBeat> beats =
        interpretation.beats_in({event.start_s - rounding_s, *event.end_s + rounding_s});
    Episode episode{
        event.kind, {event.start_s, *event.end_s}, std::ssize(beats), {}, interpretation.is_confirmed(event)};
    if (is_stillness(event.kind) || hides_the_heart(event.kind)) return episode;
    double intervals = 0;
    double total_s = 0;
    for (size_t i = 1; i < beats.size(); ++i) {
        intervals += beats[i].follows_one ? 1 : 0;
        total_s += beats[i].follows_one ? beats[i].time_s - beats[i - 1].time_s : 0;
    }
    if (total_s > 0) episode.bpm = 60 * intervals / total_s;
    return episode;
}

std::vector<Episode> episodes_of(const Interpretation& interpretation, EventKind kind) {
    std::vector<Episode> episodes;
    for (const Event& event : interpretation.events) {
        if (event.kind == kind) episodes.push_back(episode_of(interpretation, event));
    }
    std::ranges::stable_sort(episodes, std::greater(), badness_of);
    return episodes;
}

ReviewProgress progress_of(const Interpretation& interpretation) {
    ReviewProgress progress;
    for (const Event& event : interpretation.events) {
        if (event.kind >= noise) continue;
        const bool is_confirmed = interpretation.is_confirmed(event);
        ++(is_confirmed ? progress.confirmed : progress.waiting);
        progress.waiting_by_kind[static_cast<size_t>(event.kind)] += is_confirmed ? 0 : 1;
    }

    // A rejection that an addition follows is a change, and that episode is counted as confirmed.
    const std::vector<Verdict>& verdicts = interpretation.reading.verdicts;
    for (size_t i = 0; i < verdicts.size(); ++i) {
        const bool is_change = i + 1 < verdicts.size() && verdicts[i + 1].is == Verdict::Is::added &&
                               verdicts[i + 1].kind < noise && verdicts[i + 1].span.start_s < verdicts[i].span.end_s &&
                               verdicts[i + 1].span.end_s > verdicts[i].span.start_s;
        progress.rejected += verdicts[i].is == Verdict::Is::rejected && verdicts[i].kind < noise && !is_change ? 1 : 0;
    }
    return progress;
}

std::vector<EventKind> rhythms_at(const Interpretation& interpretation, double time_s) {
    std::vector<EventKind> kinds;
    for (const Event& event : interpretation.events) {
        if (event.start_s > time_s) break;
        if (*event.end_s + moment_s >= time_s && event.kind != wrong_scale) kinds.push_back(event.kind);
    }
    std::ranges::sort(kinds);
    kinds.erase(std::ranges::unique(kinds).begin(), kinds.end());
    return kinds;
}

std::vector<Annotation> diary_of(const Interpretation& interpretation, std::span<const Annotation> own) {
    std::vector<Annotation> diary = interpretation.notes;
    std::ranges::copy_if(own, std::back_inserter(diary), &Annotation::is_note);
    std::ranges::stable_sort(diary, {}, &Annotation::time_s);
    return diary;
}

Step confirming(const Episode& episode) {
    return {verdict(Edit::Kind::confirm, episode.kind, episode.span)};
}

Step rejecting(const Interpretation& interpretation, const Episode& episode) {
    Step step = without_class(interpretation, episode, std::nullopt);
    step.push_back(verdict(Edit::Kind::reject, episode.kind, episode.span));
    return step;
}

Step adding(const Interpretation& interpretation, EventKind kind, TimeSpan span) {
    if (kind == noise) return {{Edit::Kind::noise, span.start_s, span.end_s}};
    const std::optional<char> label = class_of_run(kind);
    Step step =
        labelling(interpretation,
                  beats_within(interpretation, span,
                               [&](const CompactBeat& beat) { return label || (kind == af && beat.label == 'S'); }),
                  label.value_or('N'));
    step.push_back(verdict(Edit::Kind::episode, kind, span));
    return step;
}

Step replacing(const Interpretation& interpretation, const Episode& episode, EventKind kind, TimeSpan span) {
    const bool keeps_classes = class_of_run(kind) || is_beat_pattern(kind);
    const TimeSpan kept{span.start_s - rounding_s, span.end_s + rounding_s};
    Step step = without_class(interpretation, episode, keeps_classes ? std::optional(kept) : std::nullopt);
    step.push_back(verdict(Edit::Kind::reject, episode.kind, episode.span));
    std::ranges::move(adding(interpretation, kind, span), std::back_inserter(step));
    return step;
}

}  // namespace tactus::review
