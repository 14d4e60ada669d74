// Packs an analysis into bytes for the cache, and unpacks it. Only the same build can read them.
#pragma once

#include "core/corrections/interpretation.h"

namespace tactus::review {

/// Without the start, the notes and the reading, which could tell whose it is and are no work of the analysis.
std::string pack_analysis(const Interpretation& analysis);

/// Empty if there are too few bytes, or too many.
std::optional<Interpretation> unpack_analysis(std::string_view bytes);

}  // namespace tactus::review
