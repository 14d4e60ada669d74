#pragma once

#include "core/learning/features.h"
#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

inline constexpr double longest_stretch_s = 3.072;

using StretchFeatures = Features<40>;

/// What a few seconds of one lead look like, whatever their size and sign: the spectrum, how long the signal rests,
/// whether it repeats itself, and whether it holds the patient's usual beats.
struct Stretch {
    StretchFeatures features;
    float size = 0;  ///< from peak to peak, without the baseline's wander
    bool shows_beats = false;
};

Stretch describe_stretch(const Scene& scene, const LeadView& lead, TimeSpan span);

using RunFeatures = Features<64>;

/// The same for a few fast beats, with their classes, shapes and timing.
RunFeatures run_features(const Scene& scene, const LeadView& lead, std::span<const Beat> run, const Stretch& stretch);

}  // namespace tactus::rhythm
