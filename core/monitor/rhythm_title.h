// Names the current rhythm for the screen.
#pragma once

#include "core/monitor/readings.h"

namespace tactus {

/// What the rhythm is called, as in "Sinus rhythm, bigeminy"; empty where it cannot be told.
std::string rhythm_title(const Readings& readings);

}  // namespace tactus
