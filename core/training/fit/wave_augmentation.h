// Data augmentation: other intervals and ST levels.
#pragma once

#include "core/base/random.h"
#include "core/training/fit/strip.h"

/// Gives a strip the waves of another heart. The labels move with them.
namespace tactus::fit {

/// Draws out or shortens PR, QRS, ST-T and the rest of the cycle, each by its own factor. `beats_s` are all the
/// strip's beats, labelled or not.
void change_intervals(Strip& strip, std::span<const double> beats_s, Random& random);

/// Raises or sinks the ST segment after each beat.
void shift_st(Strip& strip, std::span<const double> beats_s, Random& random);

}  // namespace tactus::fit
