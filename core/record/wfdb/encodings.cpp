#include "core/record/wfdb/encodings.h"

#include <algorithm>
#include <array>

#include "core/signal/channel.h"

namespace tactus::wfdb {
namespace {

template <int Bytes, bool BigEndian, bool Offset>
int32_t whole_bytes(const unsigned char* bytes, int64_t index) {
    uint32_t value = 0;
    for (int i = 0; i < Bytes; ++i)
        value |= uint32_t{bytes[index * Bytes + i]} << (8 * (BigEndian ? 3 - i : 4 - Bytes + i));
    return static_cast<int32_t>(Offset ? value ^ 0x80000000U : value) >> (32 - 8 * Bytes);
}

int32_t twelve_bits(const unsigned char* bytes, int64_t index) {
    const unsigned char* pair = bytes + index / 2 * 3;
    const int value = index % 2 == 0 ? pair[0] | (pair[1] & 0x0F) << 8 : pair[2] | (pair[1] & 0xF0) << 4;
    return (value ^ 0x800) - 0x800;
}

/// Three samples in two words: one in each, above an unused bit, and the third split over their tops.
int32_t ten_bits_split(const unsigned char* bytes, int64_t index) {
    const unsigned char* group = bytes + index / 3 * 4;
    const std::array words{group[0] | group[1] << 8, group[2] | group[3] << 8};
    const int value = index % 3 < 2 ? words[index % 3] >> 1 & 0x3FF : words[0] >> 11 | words[1] >> 11 << 5;
    return (value ^ 0x200) - 0x200;
}

int32_t ten_bits(const unsigned char* bytes, int64_t index) {
    const int value = whole_bytes<4, false, false>(bytes, index / 3) >> (10 * (index % 3)) & 0x3FF;
    return (value ^ 0x200) - 0x200;
}

/// Decodes every `step`-th sample. The lowest value of each format marks a missing one.
template <int32_t (*Decode)(const unsigned char*, int64_t), int Bits>
void decode(const unsigned char* bytes, int64_t index, int64_t step, std::span<double> out) {
    for (double& value : out) {
        const int32_t count = Decode(bytes, index);
        value = count == -(int64_t{1} << (Bits - 1)) ? missing_sample : count;
        index += step;
    }
}

constexpr std::array<Encoding, 10> encodings{{
    {differences_format, 1, 1, decode<whole_bytes<1, false, false>, 9>},
    {16, 1, 2, decode<whole_bytes<2, false, false>, 16>},
    {24, 1, 3, decode<whole_bytes<3, false, false>, 24>},
    {32, 1, 4, decode<whole_bytes<4, false, false>, 32>},
    {61, 1, 2, decode<whole_bytes<2, true, false>, 16>},
    {80, 1, 1, decode<whole_bytes<1, false, true>, 8>},
    {160, 1, 2, decode<whole_bytes<2, false, true>, 16>},
    {212, 2, 3, decode<twelve_bits, 12>},
    {310, 3, 4, decode<ten_bits_split, 10>},
    {311, 3, 4, decode<ten_bits, 10>},
}};

}  // namespace

const Encoding* find_encoding(int format) {
    const auto* found = std::ranges::find(encodings, format, &Encoding::format);
    return found == encodings.end() ? nullptr : found;
}

}  // namespace tactus::wfdb
