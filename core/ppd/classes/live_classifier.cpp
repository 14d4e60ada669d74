#include "core/ppd/classes/live_classifier.h"

namespace tactus::ppd {
namespace {

/// A cluster's mean evidence follows about this many of its beats.
constexpr float evidence_memory = 3000;

}  // namespace

ClassFeatures LiveFeatures::add(const BeatSketch& sketch) {
    PlacedBeat beat{&sketch, clusters_.add(sketch), intervals_.add(sketch.before_s)};
    memory_.forget(clusters_.retired());
    last_.sketch = &last_sketch_;
    const PlacedBeat* previous = sketch.before_s && last_.member.cluster != 0 ? &last_ : nullptr;
    memory_.learn(beat, previous);
    ClassFeatures features = class_features(beat, previous, memory_);
    last_sketch_ = sketch;
    last_ = beat;
    return features;
}

void LiveClassifier::classify(const BeatSketch& sketch, Beat& beat) {
    if (networks_.is_empty()) return;
    ClassVerdict verdict = ClassVerdict::of(sequence_.next(rows_.next(features_.add(sketch))));
    ventricular_.erase(features_.retired());
    Evidence& cluster = ventricular_[features_.cluster()];
    cluster.beats = std::min(cluster.beats + 1, evidence_memory);
    cluster.mean += (verdict.ventricular_evidence() - cluster.mean) / cluster.beats;
    verdict.lean_toward(cluster.mean, cluster.beats);
    verdict.apply(sketch, false, beat);
    beat.label = onsets_.check(sketch, beat.label);
    beat.shape = features_.cluster();
}

}  // namespace tactus::ppd
