// Bytes, written as a capture shows them.
#pragma once

#include <string>

#include "core/base/text.h"

namespace tactus::test {

/// From pairs of digits, with blanks between.
inline std::string hex(std::string_view digits) {
    std::string bytes;
    for (const std::string_view pair : split_words(digits))
        bytes += static_cast<char>(std::stoi(std::string(pair), nullptr, 16));
    return bytes;
}

}  // namespace tactus::test
