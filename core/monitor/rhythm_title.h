// Names the current rhythm for the screen.
#pragma once

#include "core/monitor/readings.h"

namespace tactus {

/// What the rhythm is called; empty where it cannot be told.
std::string_view rhythm_title(const Readings& readings);

}  // namespace tactus
