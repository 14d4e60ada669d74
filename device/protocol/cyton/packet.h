// The layout and the scale of the Cyton's packets, for its driver and its emulator.
#pragma once

#include <array>

#include "device/protocol/bytes.h"
#include "device/protocol/counted_frames.h"

/// A packet is A0, a counter, eight values of 24 bits, six auxiliary bytes and a footer, all big-endian.
namespace tactus::cyton {

inline constexpr double rate_hz = 250;
inline constexpr size_t inputs = 8;
inline constexpr size_t first_value_at = 2;
inline constexpr size_t auxiliary_at = 26;
inline constexpr char header = '\xA0';
inline constexpr char footer_with_acceleration = '\xC0';
inline constexpr int64_t highest_count = (1 << 23) - 1;
inline constexpr double counts_per_g = 8000;
inline constexpr std::string_view end_of_reply = "$$$";

/// A gain's code in a command is its place here.
inline constexpr std::array gains{1, 2, 4, 6, 8, 12, 24};

/// The converter's reference is 4.5 V.
inline double counts_per_mv(int gain) {
    return static_cast<double>(highest_count * gain) / 4500;
}

inline constexpr FrameLayout layout{33, 1, [](std::string_view packet) {
                                        return packet.front() == header &&
                                               (unsigned_at(packet, packet.size() - 1) & 0xF0) == 0xC0;
                                    }};

}  // namespace tactus::cyton
