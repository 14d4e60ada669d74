// Tells whether a channel's name says what it holds, and from its samples alone what it may hold.
#pragma once

#include "core/signal/channel.h"

namespace tactus {

/// `ECG` or a standard lead; an EEG electrode, or a sleep study's eye or muscle channel.
bool is_named_as_ecg(const Channel& channel);
bool is_brain_or_muscle(const Channel& channel);

/// Whether some ten seconds show sharp, recurring complexes with their energy under about 30 Hz. That rules out heart
/// sound, a pulse wave and an EEG, and also fibrillation and an ECG that is mostly noise.
bool looks_like_ecg(std::span<const double> values, double rate_hz);

/// Whether a weak or noisy lead has a sharp wave at each complex of a clear one, over the same stretch.
bool beats_along_with(std::span<const double> values, std::span<const double> ecg, double rate_hz);

/// Nearly every step is the same, and not zero. It may wrap.
bool looks_like_counter(std::span<const double> values);

/// It has a handful of values at most, as a switch, a marker or an unused input has.
bool looks_like_switch(std::span<const double> values);

}  // namespace tactus
