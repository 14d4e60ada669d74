// A record's figures, as `analyze` prints them.
#pragma once

#include "app/cli/json_output.h"
#include "core/corrections/interpretation.h"
#include "core/record/record.h"

namespace tactus::cli {

/// Adds to what `json` has.
void add_results(const Interpretation& interpretation, const RecordInfo& info, Json& json);

/// `2024-01-15T10:00:00`, the time alone where the day is unknown, or null.
Json start_json(const std::optional<StartTime>& start);

}  // namespace tactus::cli
