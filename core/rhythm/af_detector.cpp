#include "core/rhythm/af_detector.h"

#include "core/rhythm/flutter_waves.h"

namespace tactus::rhythm {
namespace {

/// It takes about this many beats to tell irregularity from a few early ones, so a change is dated that far back.
constexpr size_t beats_to_tell = 4;

/// A verdict within this many of the first beats holds for them all.
constexpr size_t opening_beats = 16;

/// No single beat decides.
constexpr float most_beat_evidence = 3;

/// In a record an episode takes five clear beats to start, and as many to end.
constexpr Cusum::Thresholds record_thresholds{.to_start = 14, .to_end = 14};

/// The search under the beats is costly, and covers eight seconds. For that reason too it counts as three beats.
constexpr double between_looks_s = 2;
constexpr float evidence_under_beats = 3;

/// After this many beats with no sign of flutter, it is looked for only at every few. Each look covers several beats.
constexpr size_t beats_to_relax = 16;
constexpr size_t beats_between_relaxed_looks = 4;

float evidence_of(const Beat& beat) {
    return std::clamp(beat.af_logit, -most_beat_evidence, most_beat_evidence);
}

}  // namespace

void AfDetector::judge(const RhythmContext& context) {
    const std::deque<Beat>& beats = context.described;
    if (beats_judged_++ == 0) first_beat_s_ = beats.back().time_s;
    const double now_s = beats.back().time_s;
    if (now_s > std::max(uneven_flutter_span_s, next_look_under_beats_s_)) {
        const UnderBeats seen = look_under_beats(context);
        flutters_under_beats_ = seen == UnderBeats::flutter;
        next_look_under_beats_s_ =
            now_s + (seen == UnderBeats::nothing && !flutter_.is_on() ? uneven_flutter_span_s : between_looks_s);
    }
    const bool is_relaxed = ++beats_without_flutter_ > beats_to_relax && !flutter_.is_on();
    if (flutters_under_beats_) {
        flutter_.add(evidence_under_beats, now_s - uneven_flutter_span_s);
        beats_without_flutter_ = 0;
    } else if (!is_relaxed || beats_judged_ % beats_between_relaxed_looks == 0) {
        const std::optional<bool> flutters = shows_flutter_waves(context);
        if (flutters) flutter_.add(*flutters ? 1 : -1, now_s - flutter_span_s);
        if (flutters != false) beats_without_flutter_ = 0;
    }
    fibrillation_.add(evidence_of(beats.back()),
                      beats_judged_ <= opening_beats ? first_beat_s_ : beats[beats.size() - 1 - beats_to_tell].time_s);
}

void AfDetector::interrupt(double time_s) {
    beats_judged_ = beats_without_flutter_ = 0;
    flutters_under_beats_ = false;
    fibrillation_.end(time_s);
    flutter_.end(time_s);
}

std::vector<TimeSpan> find_fibrillation(std::span<const Beat> beats) {
    std::vector<TimeSpan> spans;
    Cusum fibrillation(record_thresholds);
    for (size_t i = 0; i < beats.size(); ++i) {
        const bool was_on = fibrillation.is_on();
        fibrillation.add(evidence_of(beats[i]), beats[i].time_s);
        if (!was_on && fibrillation.is_on()) spans.push_back({fibrillation.since_s(), INFINITY});
        const bool is_last = i + 1 == beats.size() || beats[i + 1].time_s - beats[i].time_s > longest_interruption_s;
        if (is_last) fibrillation.end(beats[i].time_s);
        if (!fibrillation.is_on() && !spans.empty() && std::isinf(spans.back().end_s))
            spans.back().end_s = fibrillation.since_s();
    }
    return spans;
}

void AfDetector::report(EventLog& log) const {
    log.set(EventKind::flutter, flutter_.is_on(), flutter_.since_s());
    const bool fibrillates = fibrillation_.is_on() && !flutter_.is_on();
    const double since_s =
        flutter_.is_on() ? flutter_.since_s() : std::max(fibrillation_.since_s(), log.ended_s(EventKind::flutter));
    log.set(EventKind::af, fibrillates, since_s);
}

}  // namespace tactus::rhythm
