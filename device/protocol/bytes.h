// Reads and writes the numbers in a packet.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <string_view>

/// Numbers of 1 to 8 bytes, little-endian unless named otherwise. The caller checks that the bytes are there.
namespace tactus {

inline uint64_t unsigned_at(std::string_view bytes, size_t at, size_t width = 1) {
    uint64_t value = 0;
    for (size_t i = width; i-- > 0;) value = value << 8 | static_cast<uint8_t>(bytes[at + i]);
    return value;
}

/// The lowest `bits` of a value, as two's complement.
inline int64_t sign_extended(uint64_t value, size_t bits) {
    return bits == 0 ? 0 : static_cast<int64_t>(value << (64 - bits)) >> (64 - bits);
}

inline double signed_at(std::string_view bytes, size_t at, size_t width) {
    return static_cast<double>(sign_extended(unsigned_at(bytes, at, width), 8 * width));
}

inline uint64_t big_endian_at(std::string_view bytes, size_t at, size_t width) {
    uint64_t value = 0;
    for (const char byte : bytes.substr(at, width)) value = value << 8 | static_cast<uint8_t>(byte);
    return value;
}

inline float float_at(std::string_view bytes, size_t at) {
    return std::bit_cast<float>(static_cast<uint32_t>(unsigned_at(bytes, at, 4)));
}

inline std::string little_endian(int64_t value, size_t width) {
    std::string bytes;
    for (size_t i = 0; i < width; ++i) bytes += static_cast<char>(value >> (8 * i));
    return bytes;
}

inline std::string big_endian(int64_t value, size_t width) {
    const std::string bytes = little_endian(value, width);
    return {bytes.rbegin(), bytes.rend()};
}

inline std::string little_endian_float(double value) {
    return little_endian(std::bit_cast<uint32_t>(static_cast<float>(value)), 4);
}

}  // namespace tactus
