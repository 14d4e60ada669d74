#include "core/base/text.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace tactus {
namespace {

void append_code_point(std::string& out, char32_t code) {
    if (code < 0x80) {
        out += static_cast<char>(code);
        return;
    }
    const int continuations = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    out += static_cast<char>((0xFF80 >> continuations) | (code >> (6 * continuations)));
    for (int i = continuations - 1; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
    const auto unit = [&](size_t at) -> char32_t {
        return static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8 |
               static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
    };
    std::string out;
    for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
        char32_t code = unit(at);
        if ((code & 0xFC00) == 0xD800 && at + 3 < bytes.size()) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
        }
        append_code_point(out, code);
    }
    return out;
}

bool is_utf8(std::string_view bytes) {
    int owed = 0;
    for (const unsigned char byte : bytes) {
        const int leading_ones = std::countl_one(byte);
        if ((leading_ones == 1) != (owed > 0) || leading_ones > 4) return false;
        owed = owed > 0 ? owed - 1 : std::max(0, leading_ones - 1);
    }
    return owed == 0;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    const size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::string lowercase(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    return lower;
}

std::vector<std::string_view> split_words(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> words;
    for (size_t at = text.find_first_not_of(separators); at != std::string_view::npos;) {
        const size_t end = text.find_first_of(separators, at);
        words.push_back(text.substr(at, end - at));
        at = text.find_first_not_of(separators, end);
    }
    return words;
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+')) text.remove_prefix(1);
    double value = 0;
    const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
    return value;
}

std::string to_utf8(std::string bytes) {
    const bool unmarked_little = bytes.size() >= 4 && bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0;
    const bool unmarked_big = bytes.size() >= 4 && bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0;
    if (bytes.starts_with("\xFF\xFE") || unmarked_little) {
        bytes = from_utf16(bytes, false);
    } else if (bytes.starts_with("\xFE\xFF") || unmarked_big) {
        bytes = from_utf16(bytes, true);
    } else if (!is_utf8(bytes)) {
        std::string converted;
        for (size_t at = 0; at < bytes.size();) {
            // One stray byte must not garble the letters that are UTF-8.
            const auto byte = static_cast<unsigned char>(bytes[at]);
            const std::string_view letter = std::string_view(bytes).substr(at, std::countl_one(byte));
            const bool is_whole = letter.size() > 1 && is_utf8(letter);
            is_whole ? static_cast<void>(converted += letter) : append_code_point(converted, byte);
            at += is_whole ? letter.size() : 1;
        }
        bytes = std::move(converted);
    }
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    return bytes;
}

std::string excerpt(std::string_view text) {
    constexpr size_t longest = 40;
    std::string shown = to_utf8(std::string(text.substr(0, longest)));
    std::ranges::replace_if(
        shown, [](unsigned char byte) { return byte < 0x20 || byte == 0x7F; }, '?');
    return text.size() > longest ? shown + "…" : shown;
}

}  // namespace tactus
