// Turns the RR intervals that a strap reported into beats.
#pragma once

#include "core/record/record.h"
#include "core/signal/beat.h"

namespace tactus {

/// The channel of RR values, in a record that has no waveform of the heart.
std::optional<size_t> strap_channel(const RecordInfo& info);

/// The beats that a heart-rate strap reported, or that a file lists. One whose interval is far from those before it is
/// labelled Q, and the others N.
std::vector<Beat> strap_beats(Record& record, size_t channel);

}  // namespace tactus
