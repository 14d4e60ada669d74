// Trims, splits and decodes text, and parses numbers in any locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus {

std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);

/// The non-empty pieces between any of the separators.
std::vector<std::string_view> split_words(std::string_view text, std::string_view separators = " \t");

/// The finite number that the whole of the text spells, in any locale.
std::optional<double> parse_number(std::string_view text);

/// UTF-8 from UTF-8, UTF-16 or Latin-1, without a byte order mark.
std::string to_utf8(std::string bytes);

/// Short enough, and free of control characters, to be quoted in a one-line message.
std::string excerpt(std::string_view text);

}  // namespace tactus
