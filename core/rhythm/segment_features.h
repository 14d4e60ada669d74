// The features from which ventricular tachycardia and fibrillation are detected.
#pragma once

#include "core/model/features.h"
#include "core/rhythm/context.h"

namespace tactus::rhythm {

/// 192 ticks: long enough for a spectrum in steps of a third of a hertz.
inline constexpr double longest_segment_s = 3.072;

using SegmentFeatures = Features<48>;

/// What a few seconds of one lead look like, whatever their size and sign: the spectrum, how long the signal rests,
/// whether it repeats itself, and whether it holds the patient's usual beats.
struct Segment {
    SegmentFeatures features;
    float amplitude = 0;  ///< from peak to peak, without the baseline's wander
    double peak_hz = 0;
    bool shows_beats = false;
    bool is_sway = false;  ///< nearly all of it is at the rate of the person's steps
};

inline constexpr double wide_qrs_s = 0.12;

/// The wider on its two clearest leads. One that cannot be measured is taken to be wide.
double qrs_width_s(const Beat& beat);

Segment describe_segment(const RhythmContext& context, const LeadView& lead, TimeSpan span);

using RunFeatures = Features<72>;

/// The same for a few fast beats, with their classes, templates and timing.
RunFeatures run_features(const RhythmContext& context, const LeadView& lead, std::span<const Beat> run,
                         const Segment& segment);

}  // namespace tactus::rhythm
