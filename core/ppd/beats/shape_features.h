// The features that describe a candidate's waveform.
#pragma once

#include "core/model/features.h"
#include "core/ppd/lead/lead.h"

namespace tactus::ppd {

using ShapeFeatures = Features<64>;

/// How far past a candidate its features look. This is most of the delay before a beat is announced.
inline constexpr int64_t shape_lookahead_ticks = 10;

/// The level of the envelope in the quieter moments around a tick.
float local_floor(const Lead& lead, int64_t tick);

/// A candidate as one lead shows it, the same at any gain and either polarity.
ShapeFeatures shape_features(const Lead& lead, int64_t tick, int64_t sample, float floor);

}  // namespace tactus::ppd
