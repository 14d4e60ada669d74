#include "core/record/tactus/sample_codec.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/signal/channel.h"

namespace tactus {
namespace {

int64_t lowest_integer(size_t width) {
    return -(int64_t{1} << (8 * width - 1));
}

size_t width_needed(double count) {
    if (std::isnan(count)) return 2;
    if (count != std::round(count) || std::abs(count) > INT32_MAX) return 8;
    return std::abs(count) > INT16_MAX ? 4 : 2;
}

}  // namespace

PackedCounts pack_counts(std::span<const double> counts) {
    PackedCounts packed{.width = 2};
    for (const double count : counts) packed.width = std::max(packed.width, width_needed(count));
    for (const double count : counts) {
        auto word = std::bit_cast<int64_t>(count);
        if (packed.width < 8) word = std::isnan(count) ? lowest_integer(packed.width) : static_cast<int64_t>(count);
        for (size_t i = 0; i < packed.width; ++i) packed.bytes += static_cast<char>(word >> (8 * i));
    }
    return packed;
}

double unpack_count(std::string_view bytes, size_t width, size_t index) {
    uint64_t word = 0;
    for (const unsigned char byte : bytes.substr(index * width, width)) word = word >> 8 | uint64_t{byte} << 56;
    if (width == 8) return std::bit_cast<double>(word);
    const int64_t count = static_cast<int64_t>(word) >> (64 - 8 * width);
    return count == lowest_integer(width) ? missing_sample : static_cast<double>(count);
}

}  // namespace tactus
