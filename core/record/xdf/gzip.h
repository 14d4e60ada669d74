// Unpacks an XDF file that is compressed with gzip.
#pragma once

#include <istream>
#include <string>
#include <string_view>

namespace tactus::xdf {

inline constexpr std::string_view gzip_mark = "\x1F\x8B";

struct Unpacked {
    std::string bytes;
    bool is_whole = false;  ///< else the input is cut short or damaged, or holds more than was asked for
};

/// Stops as soon as it has more than `most_bytes`.
Unpacked gunzip(std::istream& packed, size_t most_bytes);

}  // namespace tactus::xdf
