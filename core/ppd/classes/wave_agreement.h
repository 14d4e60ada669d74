// Makes like beats agree on which waves they have, and on where T is.
#pragma once

#include <span>

#include "core/ppd/classes/beat_sketch.h"
#include "core/signal/beat.h"

namespace tactus::ppd {

/// Beats are like if they are near neighbours with one shape, one class and a similar interval. A beat that lacks a
/// wave which they have, or has its T elsewhere, takes the middle one of theirs, with its amplitude. There is a sketch
/// for each beat.
void agree_on_waves(std::span<Beat> beats, std::span<const BeatSketch> sketches);

}  // namespace tactus::ppd
