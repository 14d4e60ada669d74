// Walks through the chunks of an XDF file, and notes each stream's stamps and where its samples lie.
#pragma once

#include <istream>

#include "core/record/xdf/clock_offsets.h"
#include "core/record/xdf/stream_header.h"

namespace tactus::xdf {

inline constexpr std::string_view file_mark = "XDF:";

/// Whole samples that follow each other in the file. Each is the length of its stamp, the stamp, and the values.
struct Piece {
    int64_t first_sample = 0;
    int64_t offset = 0;
    int64_t bytes = 0;
};

struct Stream {
    StreamHeader header;
    Stamps stamps;  ///< on the recorder's clock
    std::vector<Piece> pieces;
    std::vector<std::string> markers;  ///< one for each stamp, in a stream of markers
};

/// In the order of their headers. After damage it goes on at the next boundary chunk, and warns in `info`.
std::vector<Stream> read_streams(std::istream& file, int64_t file_bytes, RecordInfo& info);

}  // namespace tactus::xdf
