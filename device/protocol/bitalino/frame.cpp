#include "device/protocol/bitalino/frame.h"

#include <array>

#include "device/protocol/bytes.h"

namespace tactus::bitalino {
namespace {

/// x⁴ + x + 1 over the bytes as they are sent, with the CRC's own place taken as zero.
int crc_of(std::string_view bytes) {
    int remainder = 0;
    for (size_t i = 0; i < bytes.size(); ++i) {
        const uint64_t byte = unsigned_at(bytes, i) & (i + 1 == bytes.size() ? 0xF0 : 0xFF);
        for (int bit = 7; bit >= 0; --bit) {
            remainder = remainder << 1 | static_cast<int>(byte >> bit & 1);
            if (remainder & 0x10) remainder ^= 0x13;
        }
    }
    return remainder;
}

}  // namespace

size_t frame_size(size_t inputs) {
    return std::array<size_t, 6>{3, 4, 6, 7, 8, 8}.at(inputs - 1);
}

std::optional<Frame> read_frame(std::string_view bytes, size_t inputs) {
    bytes = bytes.substr(0, frame_size(inputs));
    if (crc_of(bytes) != (bytes.back() & 0x0F)) return std::nullopt;
    const uint64_t all = unsigned_at(bytes, 0, bytes.size());
    Frame frame{static_cast<uint8_t>(bytes.back()) >> 4};
    size_t shift = 8 * bytes.size() - 12;
    for (size_t i = 0; i < inputs; ++i) {
        shift -= bits_of(i);
        frame.counts.push_back(static_cast<double>(all >> shift & ((1U << bits_of(i)) - 1)));
    }
    return frame;
}

std::string write_frame(const Frame& frame) {
    const size_t size = frame_size(frame.counts.size());
    size_t shift = 8 * size - 12;
    uint64_t all = static_cast<uint64_t>(frame.sequence) << (shift + 8);
    for (size_t i = 0; i < frame.counts.size(); ++i)
        all |= static_cast<uint64_t>(frame.counts[i]) << (shift -= bits_of(i));
    std::string bytes = little_endian(static_cast<int64_t>(all), size);
    bytes.back() = static_cast<char>(bytes.back() | crc_of(bytes));
    return bytes;
}

}  // namespace tactus::bitalino
