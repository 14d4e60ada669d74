// Lays the streams of an XDF file out as the channels and annotations of one record.
#pragma once

#include "core/record/xdf/chunks.h"
#include "core/record/xdf/timing.h"

namespace tactus::xdf {

/// A stream whose values become channels.
struct SampledStream {
    StreamHeader header;
    std::vector<Piece> pieces;
    Timing timing;
};

/// Fills in the channels, their clocks, the annotations and the guesses of `info`, and returns the streams that the
/// channels come from, in order. Time 0 is the earliest sample or marker. Throws InputError if there is no channel.
std::vector<SampledStream> lay_out(std::vector<Stream> streams, RecordInfo& info);

}  // namespace tactus::xdf
