// Applies a reader's corrections to an analysis, and judges the rhythms around them again.
#pragma once

#include "core/corrections/edits.h"

namespace tactus {

/// Patterns, ventricular tachycardia, pauses and rates follow the beats. What takes the signal to judge stays until the
/// reader rejects it.
Interpretation corrected(const Interpretation& analysed, std::span<const corrections::Step> steps);

/// Replaces the couplets, runs and other patterns by those that the beats' labels make.
void name_patterns(Interpretation& interpretation);

/// Whether the event is nothing but its beats' labels, so that it goes and comes with them.
constexpr bool is_run_of_labels(EventKind kind) {
    return kind == EventKind::couplet || kind == EventKind::v_run || kind == EventKind::s_run;
}

/// The signature holds for as long as this is the last step and the findings are the same.
corrections::Step signing(const Interpretation& interpretation, std::string name, double unix_s);

}  // namespace tactus
