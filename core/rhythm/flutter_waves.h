// Looks for flutter waves between the QRS complexes.
#pragma once

#include "core/rhythm/context.h"

namespace tactus::rhythm {

/// Fifteen waves or more.
inline constexpr double flutter_span_s = 4;

/// Whether, up to the last described beat, a lead has an unbroken wave of 230 to 350 a minute between its QRS
/// complexes. Empty where there is too little signal to tell.
std::optional<bool> shows_flutter_waves(const RhythmContext& context);

/// Enough beats for their median to hold no flutter wave.
inline constexpr double uneven_flutter_span_s = 8;

/// `nothing` says that a costly search found no trace of it, and `maybe` that there was a trace or no search.
enum class UnderBeats : uint8_t { flutter, maybe, nothing };

/// Whether the beats have no P wave, and such waves are left once the median beat is taken from them. That finds the
/// flutter whose block varies, also where the beats leave no room between them.
UnderBeats look_under_beats(const RhythmContext& context);

}  // namespace tactus::rhythm
