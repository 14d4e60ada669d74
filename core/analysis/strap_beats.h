// Turns the RR intervals that a strap reported into beats and events.
#pragma once

#include "core/analysis/analyzer.h"
#include "core/record/record.h"

namespace tactus {

/// The channel of RR values, in a record that has no waveform of the heart.
std::optional<size_t> strap_channel(const RecordInfo& info);

/// An N beat. The intervals are exact and the times of their reports are not, so it is timed from the one before if
/// that is known and fits.
Beat reported_beat(double ms, double reported_s, std::optional<double> before_s);

/// The beats that a heart-rate strap reported, or that a file lists. One whose interval is far from those before it is
/// labelled Q, and the others N.
std::vector<Beat> strap_beats(Record& record, size_t channel);

/// Those beats, and their finished events. In fibrillation no interval is out of place, so no beat is Q for that.
Findings analyze_intervals(Record& record, size_t channel, const AnalyzerOptions& options);

}  // namespace tactus
