// Analyses ten seconds of a record as a resting ECG.
#pragma once

#include "core/analysis/models.h"
#include "core/resting/resting_ecg.h"

namespace tactus {

/// Of an adult. Throws InputError as resting::read_twelve_leads() does.
resting::RestingEcg analyze_resting(Record& record, double start_s = 0, const Models& models = Models::built_in());

}  // namespace tactus
