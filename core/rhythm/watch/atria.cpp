#include "core/rhythm/watch/atria.h"

#include "core/rhythm/watch/flutter_waves.h"

namespace tactus::rhythm {
namespace {

constexpr size_t beats_judged = 17;

}  // namespace

void AtriumWatch::judge(const Scene& scene) {
    lead_ups_.push_back(lead_up_to(scene, scene.described.back()));
    if (lead_ups_.size() > beats_judged) lead_ups_.pop_front();
    const std::vector<Beat> beats(scene.described.end() - std::ssize(lead_ups_), scene.described.end());
    const TimeSpan span{beats[0].time_s, beats.back().time_s};
    if (const std::optional<bool> flutters = shows_flutter_waves(scene))
        flutter_.add(*flutters ? 1 : -1, span.end_s - flutter_span_s);

    const std::optional<AtrialFeatures> features = atrial_features(beats, lead_ups_);
    if (!features) return;
    if (probe_) probe_->atria(span, features->values());
    if (network_.layers.empty()) return;

    // A verdict is on the middle of its beats, but for the first ones, before which there were none.
    const double time_s = beats.size() < beats_judged ? span.start_s : beats[beats.size() / 2].time_s;
    fibrillation_.add(std::clamp(network_.run(features->values(), activations_)[0], -3.0F, 3.0F), time_s);
}

void AtriumWatch::interrupt(double time_s) {
    lead_ups_.clear();
    fibrillation_.end(time_s);
    flutter_.end(time_s);
}

void AtriumWatch::report(EventLog& log) const {
    log.set(EventKind::flutter, flutter_.is_on(), flutter_.since_s());
    const bool fibrillates = fibrillation_.is_on() && !flutter_.is_on();
    const double since_s =
        flutter_.is_on() ? flutter_.since_s() : std::max(fibrillation_.since_s(), log.ended_s(EventKind::flutter));
    log.set(EventKind::af, fibrillates, since_s);
}

}  // namespace tactus::rhythm
