// The average beat that the report shows.
#pragma once

#include "core/analysis/average_beat.h"
#include "core/corrections/interpretation.h"
#include "core/record/record.h"

namespace tactus::review {

/// Of normal beats near the middle of the record. Null if there are too few.
std::shared_ptr<const AverageBeat> average_beat(Record& record, const Interpretation& interpretation);

}  // namespace tactus::review
