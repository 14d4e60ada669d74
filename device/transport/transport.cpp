#include "device/transport/transport.h"

#include <algorithm>
#include <cctype>

#include "core/base/text.h"
#include "device/transport/bluetooth.h"
#include "device/transport/packet_framing.h"
#include "device/transport/serial.h"

namespace tactus {

std::optional<LinkAddress> LinkAddress::parse(std::string_view text) {
    const std::string prefix = lowercase(text.substr(0, 4));
    if (prefix != "spp/" && prefix != "ble/") return LinkAddress{Kind::serial, std::string(text)};
    std::string mac(trimmed(text.substr(4)));
    if (mac.size() != 17) return std::nullopt;
    for (size_t i = 0; i < mac.size(); ++i) {
        const auto letter = static_cast<unsigned char>(mac[i]);
        if (i % 3 == 2 ? letter != ':' && letter != '-' : !std::isxdigit(letter)) return std::nullopt;
        mac[i] = i % 3 == 2 ? ':' : static_cast<char>(std::toupper(letter));
    }
    return LinkAddress{prefix == "spp/" ? Kind::spp : Kind::ble, mac};
}

std::string LinkAddress::text() const {
    return (kind == Kind::spp ? "spp/" : kind == Kind::ble ? "ble/" : "") + place;
}

std::unique_ptr<Transport> make_transport(const LinkAddress& address, int baud, const Gatt* gatt,
                                          Transport::Listener& listener) {
    if (address.kind == LinkAddress::Kind::ble)
        return make_ble_transport(address.place, gatt ? *gatt : nordic_uart, listener);
    const auto make_stream = [&](Transport::Listener& reader) {
        return address.kind == LinkAddress::Kind::spp ? make_spp_transport(address.place, reader)
                                                      : make_serial_transport(address.place, baud, reader);
    };
    return gatt ? make_framed_transport(make_stream, listener) : make_stream(listener);
}

}  // namespace tactus
