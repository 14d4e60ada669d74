// Spells UTF-8 text in ASCII, for formats that hold nothing else.
#pragma once

#include <string>
#include <string_view>

namespace tactus {

/// By the C library's transliteration, so that "Müller Иван" is "Muller Ivan". A letter that has none becomes `?`, and
/// a control character a space.
std::string to_ascii(std::string_view utf8);

/// No more than so many bytes, and no part of a letter.
std::string_view utf8_prefix(std::string_view utf8, size_t most_bytes);

}  // namespace tactus
