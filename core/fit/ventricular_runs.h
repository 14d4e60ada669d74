#pragma once

#include "core/fit/strip.h"
#include "core/signal/random.h"

namespace tactus::fit {

/// Writes runs of ventricular tachycardia over a strip, each made of one of the patient's own ventricular beats.
void add_ventricular_runs(Strip& strip, Random& random);

}  // namespace tactus::fit
