// The chest belt's message codes and digits.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// A message is a code from 0x60 up, which fixes its length, and then digits of six bits, the highest first.
namespace tactus::chestbelt {

inline constexpr double ecg_rate_hz = 250;
inline constexpr int64_t stamp_range = 4096;
inline constexpr double g_per_count = 0.0039;
inline constexpr double degrees_per_count = 0.07;
inline constexpr char digit_zero = 0x20;

/// A poll's sequence number travels with this added.
inline constexpr int sequence_offset = 2;

inline bool is_code(char byte) {
    return (byte & 0xE0) == 0x60;
}

inline size_t length_of(char code) {
    if (code == 'e' || code == 'z') return 3;
    if (code == 'x') return 18;
    if (code == '}') return 15;
    return std::string_view("prykjnu").find(code) == std::string_view::npos ? 5 : 6;
}

inline int64_t digits_at(std::string_view message, size_t at, size_t count) {
    int64_t value = 0;
    for (const char digit : message.substr(at, count)) value = value << 6 | (digit - digit_zero);
    return value;
}

inline std::string digits(int64_t value, size_t count) {
    std::string text;
    while (count-- > 0) text += static_cast<char>(digit_zero + (value >> (6 * count) & 63));
    return text;
}

}  // namespace tactus::chestbelt
