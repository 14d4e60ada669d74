// The PPD method as first published, for comparison.
#pragma once

#include "core/record/record.h"
#include "core/signal/beat.h"

namespace tactus {

/// PPD as its report prints it, faults included, on one lead. docs/methods.md gives the constants it leaves open.
std::vector<Beat> find_beats_classic(Record& record, size_t lead);

}  // namespace tactus
