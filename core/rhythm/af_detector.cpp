#include "core/rhythm/af_detector.h"

#include "core/rhythm/flutter_waves.h"

namespace tactus::rhythm {
namespace {

/// Sixteen intervals: enough to tell irregularity from a few early beats.
constexpr size_t beats_judged = 17;

/// No single beat decides.
constexpr float most_beat_evidence = 3;

}  // namespace

void AfDetector::judge(const RhythmContext& context) {
    p_windows_.push_back(p_window_of(context, context.described.back()));
    if (p_windows_.size() > beats_judged) p_windows_.pop_front();
    const std::vector<Beat> beats(context.described.end() - std::ssize(p_windows_), context.described.end());
    const TimeSpan span{beats[0].time_s, beats.back().time_s};
    if (const std::optional<bool> flutters = shows_flutter_waves(context))
        flutter_.add(*flutters ? 1 : -1, span.end_s - flutter_span_s);

    const std::optional<AtrialFeatures> features = atrial_features(beats, p_windows_);
    if (!features) return;
    if (probe_) probe_->atria(span, features->values());
    if (network_.layers.empty()) return;

    // A verdict is on the middle of its beats, but for the first ones, before which there were none.
    const double time_s = beats.size() < beats_judged ? span.start_s : beats[beats.size() / 2].time_s;
    fibrillation_.add(
        std::clamp(network_.run(features->values(), activations_)[0], -most_beat_evidence, most_beat_evidence), time_s);
}

void AfDetector::interrupt(double time_s) {
    p_windows_.clear();
    fibrillation_.end(time_s);
    flutter_.end(time_s);
}

void AfDetector::report(EventLog& log) const {
    log.set(EventKind::flutter, flutter_.is_on(), flutter_.since_s());
    const bool fibrillates = fibrillation_.is_on() && !flutter_.is_on();
    const double since_s =
        flutter_.is_on() ? flutter_.since_s() : std::max(fibrillation_.since_s(), log.ended_s(EventKind::flutter));
    log.set(EventKind::af, fibrillates, since_s);
}

}  // namespace tactus::rhythm
