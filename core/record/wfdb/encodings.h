// The ways in which a WFDB signal file packs samples of a fixed width.
#pragma once

#include <cstdint>
#include <span>

namespace tactus::wfdb {

/// A group is the fewest samples that fill whole bytes.
struct Encoding {
    int format;
    int64_t group_samples;
    int64_t group_bytes;
    void (*decode)(const unsigned char* bytes, int64_t index, int64_t step, std::span<double> out);
};

constexpr int differences_format = 8;

/// Null for a format that is not of this kind.
const Encoding* find_encoding(int format);

}  // namespace tactus::wfdb
