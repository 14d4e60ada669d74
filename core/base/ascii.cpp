#include "core/base/ascii.h"

#include <iconv.h>

#include <array>
#include <clocale>
#include <cstdint>

namespace tactus {
namespace {

bool continues_a_letter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

/// Empty if that locale has no spelling for it.
std::string spelling_in(const char* locale_name, std::string letter) {
    const locale_t locale = newlocale(LC_CTYPE_MASK, locale_name, nullptr);
    if (locale == nullptr) return {};
    const locale_t before = uselocale(locale);
    std::array<char, 16> spelling{};
    if (iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8"); reinterpret_cast<intptr_t>(converter) != -1) {
        char* in = letter.data();
        char* out = spelling.data();
        size_t in_left = letter.size();
        size_t out_left = spelling.size() - 1;
        iconv(converter, &in, &in_left, &out, &out_left);
        iconv_close(converter);
    }
    uselocale(before);
    freelocale(locale);
    return spelling[0] == '?' ? "" : spelling.data();
}

}  // namespace

std::string to_ascii(std::string_view utf8) {
    std::string ascii;
    for (size_t at = 0, end = 0; at < utf8.size(); at = end) {
        for (end = at + 1; end < utf8.size() && continues_a_letter(utf8[end]);) ++end;
        if (const auto byte = static_cast<unsigned char>(utf8[at]); byte < 0x80) {
            ascii += byte < ' ' || byte == 0x7F ? ' ' : utf8[at];
            continue;
        }

        // In glibc the one knows accents, and the other Cyrillic and Greek.
        const std::string letter(utf8.substr(at, end - at));
        std::string spelling = spelling_in("C.UTF-8", letter);
        if (spelling.empty()) spelling = spelling_in("C", letter);
        ascii += spelling.empty() ? "?" : spelling;
    }
    return ascii;
}

std::string_view utf8_prefix(std::string_view utf8, size_t most_bytes) {
    while (most_bytes > 0 && most_bytes < utf8.size() && continues_a_letter(utf8[most_bytes])) --most_bytes;
    return utf8.substr(0, most_bytes);
}

}  // namespace tactus
