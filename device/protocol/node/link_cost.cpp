#include "device/protocol/node/link_cost.h"

#include "device/protocol/node/ad8232_node/tactus_node.h"

namespace tactus {

double node_bits_per_s(int channels, int rate_hz, int bits) {
    namespace wire = tactus_node;
    constexpr int framing_bytes = wire::header_size + 2;
    constexpr double poll_bytes_per_s = 4 * (framing_bytes + 5);
    const wire::Format format{static_cast<uint8_t>(channels), static_cast<uint8_t>(bits)};
    const uint8_t samples = format.samples_a_frame(static_cast<uint16_t>(rate_hz));
    const double frame_bytes = framing_bytes + wire::samples_header_size + format.body_size(samples);
    return 1.05 * 10 * (frame_bytes * rate_hz / samples + poll_bytes_per_s);
}

}  // namespace tactus
