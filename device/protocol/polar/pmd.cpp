#include "device/protocol/polar/pmd.h"

#include "device/protocol/bytes.h"

namespace tactus::polar {
namespace {

constexpr size_t header_size = 10;
constexpr uint64_t nanoseconds_a_day = 86'400'000'000'000;

/// After one whole sample come blocks: a width in bits, a number of samples, and their differences.
bool add_differences(std::string_view blocks, size_t axes, std::vector<double>& values) {
    while (!blocks.empty()) {
        if (blocks.size() < 2) return false;
        const size_t bits = unsigned_at(blocks, 0);
        const size_t count = unsigned_at(blocks, 1) * axes;
        const size_t size = 2 + (bits * count + 7) / 8;
        if (bits > 32 || blocks.size() < size) return false;
        for (size_t i = 0; i < count; ++i) {
            const size_t first = 2 + i * bits / 8;
            const uint64_t around = unsigned_at(blocks, first, std::min<size_t>(5, size - first));
            values.push_back(values[values.size() - axes] +
                             static_cast<double>(sign_extended(around >> (i * bits % 8), bits)));
        }
        blocks.remove_prefix(size);
    }
    return true;
}

}  // namespace

std::optional<DataFrame> read_data_frame(std::string_view packet) {
    if (packet.size() <= header_size) return std::nullopt;
    DataFrame frame{static_cast<Measurement>(packet[0] & 0x3F),
                    1e-9 * static_cast<double>(unsigned_at(packet, 1, 8) % nanoseconds_a_day)};
    const size_t type = unsigned_at(packet, 9) & 0x7F;
    const bool compressed = (unsigned_at(packet, 9) & 0x80) != 0;
    const bool known = frame.measurement == ecg ? type == 0 : frame.measurement == acceleration && type <= 2;
    const size_t axes = frame.measurement == ecg ? 1 : 3;
    const size_t width = frame.measurement == ecg ? 3 : compressed ? 2 : type + 1;
    const std::string_view body = packet.substr(header_size);
    const size_t whole = compressed ? axes * width : body.size();
    if (!known || whole > body.size() || whole % (axes * width) != 0) return std::nullopt;
    for (size_t at = 0; at < whole; at += width) frame.values.push_back(signed_at(body, at, width));
    return add_differences(body.substr(whole), axes, frame.values) ? std::optional(frame) : std::nullopt;
}

std::string start_command(Measurement measurement, const std::vector<std::pair<SettingId, int>>& settings) {
    std::string command{start, measurement};
    for (const auto& [id, value] : settings) command += std::string{id, 1} + little_endian(value, 2);
    return command;
}

std::string status_text(size_t status) {
    switch (status) {
        case 3:
            return "this model cannot measure that";
        case 8:
        case 9:
            return "it does not offer that rate or range";
        case 10:
            return "the link's packets are too short (it needs an MTU of 232)";
        case 13:
            return "it is in its charger";
        default:
            return "error " + std::to_string(status);
    }
}

}  // namespace tactus::polar
