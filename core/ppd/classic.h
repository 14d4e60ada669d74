#pragma once

#include "core/ppd/beat.h"
#include "core/record/record.h"

namespace tactus {

/// PPD as its report prints it, faults included, on one lead. docs/methods.md gives the constants it leaves open.
std::vector<Beat> find_beats_classic(Record& record, size_t lead);

}  // namespace tactus
