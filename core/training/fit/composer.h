// Makes a labelled ECG from one patient's beats and another's rhythm.
#pragma once

#include "core/training/fit/beat_library.h"
#include "core/training/fit/rhythm_script.h"

namespace tactus::fit {

/// Few patients have labelled ectopy, and many have beats or a rhythm to lend. It has one to three leads, and no noise
/// but what the beats bring along.
Strip compose(const RhythmScript& script, const BeatLibrary& library, Random& random);

}  // namespace tactus::fit
