// Settles what each channel of a newly opened record holds: by its samples where its name does not say, and by the
// user.
#pragma once

#include "core/record/formats.h"

namespace tactus {

/// Each decision by the samples is added to the record's guesses. Throws InputError if an option names no channel.
void settle_channels(Record& record, const OpenOptions& options);

/// Whether any of a few stretches of the channel looks like an ECG.
bool shows_an_ecg(Record& record, size_t channel);

}  // namespace tactus
