#include "core/analysis/tachogram.h"

namespace tactus {
namespace {

using Cause = ForeignInterval::Cause;

/// So that a beat on a segment's edge belongs to it, whatever the rounding.
constexpr double edge_s = 1e-4;

/// For the interval that ends with each beat.
std::vector<std::optional<Cause>> causes_of(const Interpretation& interpretation) {
    const std::vector<CompactBeat>& beats = interpretation.beats;
    std::vector<std::optional<Cause>> causes(beats.size());
    for (size_t i = 1; i < beats.size(); ++i) {
        if (beats[i].is_paced && beats[i - 1].is_paced) causes[i] = Cause::pacing;
    }
    for (const Event& event : interpretation.events) {
        const std::optional<Cause> cause = foreign_cause_of(event.kind);
        if (!cause) continue;
        auto i = static_cast<size_t>(std::ranges::upper_bound(beats, event.start_s, {}, &CompactBeat::time_s) -
                                     beats.begin());
        for (; i < beats.size() && (i == 0 || beats[i - 1].time_s < *event.end_s); ++i)
            causes[i] = std::min(causes[i].value_or(*cause), *cause);
    }
    return causes;
}

/// Without a waveform, Q is only a guess from the interval, which the correction makes better.
bool is_ectopic(const CompactBeat& beat, bool has_waveform) {
    return beat.label != 'N' &&
           (beat.label != 'Q' || beat.is_paced || beat.is_reviewed || (has_waveform && beat.shape != 0));
}

}  // namespace

std::optional<Cause> foreign_cause_of(EventKind kind) {
    if (kind == EventKind::af || kind == EventKind::flutter) return Cause::fibrillation;
    if (kind == EventKind::paced) return Cause::pacing;
    const bool is_other = kind <= EventKind::block2 || kind == EventKind::svt;
    return is_other ? std::optional(Cause::other_rhythm) : std::nullopt;
}

std::span<const NormalInterval> Tachogram::intervals_in(TimeSpan span) const {
    auto first = std::ranges::upper_bound(intervals, span.start_s + edge_s, {}, &NormalInterval::end_s);
    if (first != intervals.end() && first->start_s() < span.start_s - edge_s) ++first;
    return {first, std::ranges::upper_bound(first, intervals.end(), span.end_s + edge_s, {}, &NormalInterval::end_s)};
}

Tachogram tachogram_of(const Interpretation& interpretation, bool corrects) {
    const std::vector<CompactBeat>& beats = interpretation.beats;
    const std::vector<std::optional<Cause>> causes = causes_of(interpretation);
    const bool has_waveform = !interpretation.leads.empty();
    Tachogram tachogram{.is_corrected = corrects};
    std::vector<MeasuredInterval> measured;
    bool follows = false;
    for (size_t i = 0; i < beats.size(); ++i) {
        const double ms = 1000 * interpretation.interval_s(i).value_or(0);
        if (ms > 0 && causes[i]) tachogram.foreign.push_back({beats[i].time_s, static_cast<float>(ms), *causes[i]});
        const bool is_taken = ms > 0 && !(corrects && causes[i]);
        const bool is_on_time =
            follows && beats[i].label == 'S' && !beats[i].is_reviewed && !is_early(ms, measured.back());
        if (is_taken)
            measured.push_back({beats[i].time_s, ms, follows,
                                follows ? measured.back().ends_ectopic : is_ectopic(beats[i - 1], has_waveform),
                                is_ectopic(beats[i], has_waveform) && !is_on_time});
        follows = is_taken;
    }
    if (corrects) {
        RepairedIntervals repaired = repair_artefacts(measured);
        tachogram.intervals = std::move(repaired.intervals);
        tachogram.repairs = std::move(repaired.repairs);
        return tachogram;
    }
    for (const MeasuredInterval& one : measured)
        tachogram.intervals.push_back({one.end_s, static_cast<float>(one.ms), one.follows_one});
    return tachogram;
}

}  // namespace tactus
