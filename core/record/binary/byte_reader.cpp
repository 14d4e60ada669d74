#include "core/record/binary/byte_reader.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus::binary {

std::string field_text(std::string_view field) {
    std::string text = to_utf8(std::string(field.substr(0, field.find('\0'))));
    const auto is_control = [](unsigned char byte) { return byte < ' '; };
    std::ranges::replace_if(text, is_control, ' ');
    return std::string(trimmed(text));
}

uint16_t crc_ccitt(std::string_view bytes) {
    constexpr unsigned polynomial = 0x1021;
    unsigned crc = 0xFFFF;
    for (const char byte : bytes) {
        crc ^= unsigned{static_cast<unsigned char>(byte)} << 8;
        for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x8000) != 0 ? polynomial : 0);
    }
    return static_cast<uint16_t>(crc);
}

void ByteReader::refuse(size_t count) const {
    throw InputError(
        ErrorCause::damaged, place_,
        fmt::format("cut short: a field of {} bytes begins at byte {} of its {}", count, at_, bytes_.size()));
}

}  // namespace tactus::binary
