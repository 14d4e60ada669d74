#include "device/protocol/node/sample_frames.h"

#include "core/signal/channel.h"
#include "device/protocol/bytes.h"
#include "device/protocol/node/ad8232_node/tactus_node.h"

namespace tactus {

namespace wire = tactus_node;

std::vector<double> plain_counts(std::string_view body, size_t channels) {
    std::vector<double> counts;
    for (size_t at = 0; at < body.size() && body.size() % (2 * channels) == 0; at += 2) {
        const double count = signed_at(body, at, 2);
        counts.push_back(count == wire::lead_off ? missing_sample : count);
    }
    return counts;
}

std::vector<double> packed_counts(std::string_view body, size_t channels) {
    if (body.size() < 2) return {};
    const size_t bits = unsigned_at(body, 0);
    const size_t values = unsigned_at(body, 1) * channels;
    const size_t codes_at = 2 + 3 * channels;
    if (bits < wire::fewest_bits || bits > 8 || body.size() != codes_at + (values * bits + 7) / 8) return {};
    const uint64_t off_code = (1U << bits) - 1;
    std::vector<double> counts(values);
    for (size_t i = 0; i < values; ++i) {
        const size_t at = codes_at + i * bits / 8;
        const uint64_t code = unsigned_at(body, at, std::min<size_t>(2, body.size() - at)) >> (i * bits % 8) & off_code;
        const size_t scale_at = 2 + 3 * (i % channels);
        const auto step = static_cast<double>(wire::step_of(static_cast<uint8_t>(unsigned_at(body, scale_at + 2))));
        counts[i] = code == off_code ? missing_sample : signed_at(body, scale_at, 2) + step * static_cast<double>(code);
    }
    return counts;
}

}  // namespace tactus
