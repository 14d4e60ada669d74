// Takes little-endian fields from a run of bytes, and never reads past its end.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace tactus::binary {

/// The caller vouches that `sizeof(T)` bytes are there.
template <typename T>
T little_endian(const char* bytes) {
    static_assert(std::endian::native == std::endian::little);
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

/// UTF-8 from a field that may end with a zero byte, on one line and without blanks at its ends.
std::string field_text(std::string_view field);

/// CRC-16 with the CCITT polynomial, starting from all ones.
uint16_t crc_ccitt(std::string_view bytes);

class ByteReader {
public:
    /// `place` begins the message of the InputError that is thrown for a field past the end, as in "FILE, section 3".
    /// It must outlive the reader, as must the bytes.
    ByteReader(std::string_view bytes, std::string_view place) : bytes_(bytes), place_(place) {}

    std::string_view take(size_t count) {
        if (count > left()) refuse(count);
        at_ += count;
        return bytes_.substr(at_ - count, count);
    }

    template <typename T>
    T next() {
        return little_endian<T>(take(sizeof(T)).data());
    }

    size_t position() const { return at_; }
    size_t left() const { return bytes_.size() - at_; }
    std::string_view place() const { return place_; }

private:
    [[noreturn]] void refuse(size_t count) const;

    std::string_view bytes_;
    std::string_view place_;
    size_t at_ = 0;
};

}  // namespace tactus::binary
