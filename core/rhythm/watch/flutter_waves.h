#pragma once

#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

inline constexpr double flutter_span_s = 4;

/// Whether, up to the last described beat, a lead has an unbroken wave of 230 to 350 a minute between its QRS
/// complexes. Empty where there is too little signal to tell.
std::optional<bool> shows_flutter_waves(const Scene& scene);

}  // namespace tactus::rhythm
