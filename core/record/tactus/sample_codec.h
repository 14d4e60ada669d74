// Packs counts into the blocks of a `.tactus` file.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace tactus {

/// Little-endian counts: 2- or 4-byte integers, whose lowest value is a missing sample, or 8-byte IEEE numbers.
struct PackedCounts {
    size_t width = 0;
    std::string bytes;
};

/// In the narrowest width that loses nothing.
PackedCounts pack_counts(std::span<const double> counts);

double unpack_count(std::string_view bytes, size_t width, size_t index);

}  // namespace tactus
