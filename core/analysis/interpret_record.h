// Analyses a record into an interpretation, for review and reports.
#pragma once

#include "core/analysis/analyzer.h"
#include "core/base/progress.h"
#include "core/corrections/interpretation.h"
#include "core/record/record.h"

namespace tactus {

/// Analyses the leads, or with none takes a strap's beats. Empty if it was stopped. `watch` is shown the findings as
/// they come. `provisional` is given the interpretation so far, with `duration_s` as far as it has come, after each
/// segment but the last; past a day, ever more rarely. An episode that goes on at that point ends there.
std::optional<Interpretation> interpret_record(Record& record, std::span<const size_t> leads,
                                               AnalyzerOptions options = {}, const Progress& progress = {},
                                               const std::function<void(const Findings&)>& watch = {},
                                               const std::function<void(Interpretation)>& provisional = {});

/// What to tell the user of a `wrong-scale` event.
std::string wrong_scale_warning(const RecordInfo& info);

}  // namespace tactus
