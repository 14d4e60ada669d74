#include "device/transport/transport.h"

#include <algorithm>
#include <cctype>

#include "core/base/text.h"
#include "device/transport/bluetooth.h"
#include "device/transport/lsl_inlet.h"
#include "device/transport/packet_framing.h"
#include "device/transport/serial.h"
#include "device/transport/tcp.h"

namespace tactus {
namespace {

std::optional<std::string> standard_mac(std::string_view text) {
    std::string mac(text);
    if (mac.size() != 17) return std::nullopt;
    for (size_t i = 0; i < mac.size(); ++i) {
        const auto letter = static_cast<unsigned char>(mac[i]);
        if (i % 3 == 2 ? letter != ':' && letter != '-' : !std::isxdigit(letter)) return std::nullopt;
        mac[i] = i % 3 == 2 ? ':' : static_cast<char>(std::toupper(letter));
    }
    return mac;
}

}  // namespace

std::optional<LinkAddress> LinkAddress::parse(std::string_view text) {
    const std::string prefix = lowercase(text.substr(0, 4));
    if (prefix != "spp/" && prefix != "ble/" && prefix != "tcp/") return LinkAddress{Kind::serial, std::string(text)};
    const std::string_view rest = trimmed(text.substr(4));
    if (prefix == "tcp/")
        return parse_host_and_port(rest) ? std::optional(LinkAddress{Kind::tcp, lowercase(rest)}) : std::nullopt;
    const std::optional<std::string> mac = standard_mac(rest);
    if (!mac) return std::nullopt;
    return LinkAddress{prefix == "spp/" ? Kind::spp : Kind::ble, *mac};
}

std::string LinkAddress::text() const {
    return (kind == Kind::spp ? "spp/" : kind == Kind::ble ? "ble/" : kind == Kind::tcp ? "tcp/" : "") + place;
}

std::unique_ptr<Transport> make_transport(const LinkAddress& address, int baud, const Gatt* gatt,
                                          Transport::Listener& listener) {
    using enum LinkAddress::Kind;
    if (address.kind == ble) return make_ble_transport(address.place, gatt, listener);
    if (address.kind == lsl) return make_lsl_transport(address.place, listener);
    const auto make_stream = [&](Transport::Listener& reader) {
        if (address.kind == spp) return make_spp_transport(address.place, reader);
        if (address.kind == tcp) return make_tcp_transport(parse_host_and_port(address.place).value(), reader);
        return make_serial_transport(address.place, baud, reader);
    };
    return gatt ? make_framed_transport(make_stream, listener) : make_stream(listener);
}

}  // namespace tactus
