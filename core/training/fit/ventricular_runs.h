// Data augmentation: synthetic runs of ventricular tachycardia.
#pragma once

#include "core/base/random.h"
#include "core/training/fit/strip.h"

namespace tactus::fit {

/// Writes runs of ventricular tachycardia over a strip, each made of one of the patient's own ventricular beats.
void add_ventricular_runs(Strip& strip, Random& random);

}  // namespace tactus::fit
