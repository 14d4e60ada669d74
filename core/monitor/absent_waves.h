// Keeps the monitor from marking or measuring waves that the rhythm does not have.
#pragma once

#include "core/monitor/readings.h"

namespace tactus {

/// The delineator marks each beat by itself, and would take a flutter wave for a P or a blocked P for a U. `running`
/// are the events at the beat's time.
void drop_absent_waves(Beat& beat, const EventKinds& running);

/// The same for the readings, which go back further than the rhythm may.
void drop_absent_waves(Readings& readings);

}  // namespace tactus
