// Encodes and decodes BITalino frames.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

/// From its top bit down, a frame is a sequence number, a CRC, four digital pins and then the enabled inputs.
namespace tactus::bitalino {

inline constexpr int sequence_range = 16;

struct Frame {
    int sequence = 0;
    std::vector<double> counts;
};

/// The fifth and sixth enabled inputs have 6 bits, the others 10.
inline int bits_of(size_t place) {
    return place < 4 ? 10 : 6;
}

size_t frame_size(size_t inputs);

/// Empty if the CRC is wrong.
std::optional<Frame> read_frame(std::string_view bytes, size_t inputs);
std::string write_frame(const Frame& frame);

}  // namespace tactus::bitalino
