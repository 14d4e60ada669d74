#include "core/analysis/interpret_record.h"

#include "core/analysis/analyze_record.h"
#include "core/analysis/corrected.h"
#include "core/analysis/strap_beats.h"

namespace tactus {
namespace {

/// A provisional interpretation costs as much as all its beats, so the next waits until the analysis has grown by this
/// factor. That is every segment of a day, and together they cost 13 times the last at most.
constexpr double least_provisional_growth = 13.0 / 12;

uint8_t doubt_percent_of(const Beat& beat) {
    constexpr float of_unknown_class = 0.5F;
    const float ventricular = 1 / (1 + std::exp(-beat.ventricular_logit));
    const float other_class = beat.is_paced       ? 0
                              : beat.label == 'Q' ? of_unknown_class
                              : beat.label == 'V' ? 1 - ventricular
                                                  : ventricular;
    return static_cast<uint8_t>(std::lround(100 * std::max(1 - beat.confidence, other_class)));
}

CompactBeat compact(const Beat& beat, size_t first_channel) {
    CompactBeat kept{.time_s = beat.time_s,
                     .shape = beat.shape,
                     .channel = static_cast<uint16_t>(first_channel),
                     .label = beat.label,
                     .follows_one = beat.rr_s.has_value(),
                     .is_paced = beat.is_paced};
    if (beat.waves.empty()) return kept;
    const Waves& waves = beat.waves[0];
    kept.channel = static_cast<uint16_t>(waves.lead);
    kept.doubt_percent = doubt_percent_of(beat);
    kept.st_level = waves.st_level.value_or(NAN);
    for (size_t point = 0; point < point_names.size(); ++point) {
        if (waves.marks[point]) kept.set_mark(static_cast<Point>(point), waves.marks[point]->time_s);
    }
    return kept;
}

/// For the whole record at the rate so far. Doubling late in a week's record would hold all its beats twice.
void make_room(std::vector<CompactBeat>& beats, const Findings& findings) {
    constexpr double margin = 1.5;
    constexpr double most_growth = 16;
    const size_t count = beats.size() + findings.beats.size();
    if (count <= beats.capacity() || !(findings.share_done > 0)) return;
    beats.reserve(
        static_cast<size_t>(static_cast<double>(count) * std::min(margin / findings.share_done, most_growth)));
}

void take(const Findings& findings, size_t first_channel, Interpretation& interpretation) {
    make_room(interpretation.beats, findings);
    for (const Beat& beat : findings.beats) interpretation.beats.push_back(compact(beat, first_channel));
    interpretation.events.insert(interpretation.events.end(), findings.events.begin(), findings.events.end());
    for (const LoneMark& mark : findings.lone_marks) {
        if (mark.kind == LoneMark::Kind::blocked_p) interpretation.blocked_p_s.push_back(mark.time_s);
    }
    for (const QualitySecond& second : findings.quality) {
        interpretation.quality_seconds.resize(second.leads.size());
        for (size_t i = 0; i < second.leads.size(); ++i)
            ++interpretation.quality_seconds[i].at(static_cast<size_t>(second.leads[i]));
    }
}

/// One wave has one mark.
void drop_marks_on_blocked_p(Interpretation& interpretation) {
    constexpr double same_wave_s = 0.07;
    std::vector<CompactBeat>& beats = interpretation.beats;
    for (const double time_s : interpretation.blocked_p_s) {
        const auto next = std::ranges::upper_bound(beats, time_s, {}, &CompactBeat::time_s);
        const auto drop = [&](CompactBeat& beat, Point peak, std::initializer_list<Point> points) {
            if (std::abs(beat.mark_s(peak).value_or(INFINITY) - time_s) > same_wave_s) return;
            for (const Point point : points) beat.set_mark(point, std::nullopt);
        };
        if (next != beats.begin()) drop(next[-1], Point::u, {Point::u});
        if (next != beats.end()) drop(*next, Point::p, {Point::p_on, Point::p, Point::p_off});
    }
}

/// Makes an interpretation of the findings that were taken.
void settle(Interpretation& interpretation, const RecordInfo& info) {
    // The sort would take half as much memory again.
    if (!std::ranges::is_sorted(interpretation.beats, {}, &CompactBeat::time_s))
        std::ranges::stable_sort(interpretation.beats, {}, &CompactBeat::time_s);
    settle_events(interpretation.events, info);
    drop_marks_on_blocked_p(interpretation);

    // What passes for a beat in fibrillation is one of its waves, and in asystole a P wave.
    for (const Event& event : interpretation.events) {
        if (event.kind == EventKind::vf || event.kind == EventKind::asystole)
            set_beats_aside(interpretation, event.kind, {event.start_s, *event.end_s});
    }
    name_patterns(interpretation);
}

}  // namespace

std::optional<Interpretation> interpret_record(Record& record, std::span<const size_t> leads, AnalyzerOptions options,
                                               const Progress& progress,
                                               const std::function<void(const Findings&)>& watch,
                                               const std::function<void(Interpretation)>& provisional) {
    const RecordInfo& info = record.info();
    Interpretation interpretation{.duration_s = info.duration_s(),
                                  .start = info.start,
                                  .patient_type = options.patient_type,
                                  .leads = {leads.begin(), leads.end()}};
    const std::optional<size_t> strap = leads.empty() ? strap_channel(info) : std::nullopt;
    interpretation.has_rhythms =
        strap || (!leads.empty() && !options.is_sound.value_or(is_heart_sound(info.channels[leads[0]])));
    const auto deliver = [&](const Findings& findings) {
        take(findings, strap ? *strap : leads[0], interpretation);
        if (watch) watch(findings);
        if (progress && !progress(findings.share_done)) throw Cancelled();
    };
    double shown_until_s = 0;
    const auto cut_reached = [&](double cut_s, std::span<const Event> held_events) {
        if (!provisional || cut_s <= least_provisional_growth * shown_until_s) return;
        Interpretation so_far = interpretation;
        so_far.duration_s = shown_until_s = cut_s;
        so_far.events.insert(so_far.events.end(), held_events.begin(), held_events.end());
        settle(so_far, info);
        provisional(std::move(so_far));
    };
    options.leads_marked = leads.size();
    options.names_rhythm = options.judge_quality = true;
    try {
        if (strap) deliver(analyze_intervals(record, *strap, options));
        if (!leads.empty()) analyze_record(record, leads, options, deliver, cut_reached);
    } catch (const Cancelled&) {
        return std::nullopt;
    }
    settle(interpretation, info);
    return interpretation;
}

std::string wrong_scale_warning(const RecordInfo& info) {
    return info.origin +
           ": its beats are about a thousand times too small for its unit, as when volts are titled mV; "
           "the amplitudes are wrong, and the rest does not depend on them";
}

}  // namespace tactus
