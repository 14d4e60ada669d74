// A record that is a list of beats, with no waveform.
#pragma once

#include "core/record/record.h"

namespace tactus {

/// Between two listed beats whose distance is no interval, because beats were lost there.
inline constexpr char lost_beats_symbol = '~';

/// The beats are among `info.annotations`, in order; one of no known class is Q. The record has the two channels of a
/// heart-rate strap, so that it can be drawn, played and converted. Throws InputError for fewer than two beats.
std::unique_ptr<Record> make_beat_list(RecordInfo info);

/// As annotations, with the first beat at 0.
std::vector<Annotation> beats_after(std::span<const double> intervals_s);

/// Whether it has no waveform of the heart, and beats among its own annotations.
bool is_beat_list(const RecordInfo& info);

}  // namespace tactus
