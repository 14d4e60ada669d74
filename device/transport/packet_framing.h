// Carries BLE packets over a byte stream.
#pragma once

#include <functional>

#include "device/transport/transport.h"

/// GATT packets on a byte stream, so that a BLE sensor can be emulated on a pseudo-terminal: the endpoint's number
/// and then the packet, framed as in SLIP (RFC 1055).
namespace tactus {

std::string frame_packet(size_t endpoint, std::string_view packet);

class PacketReader {
public:
    void read(std::string_view bytes, const std::function<void(size_t endpoint, std::string_view packet)>& take);

private:
    std::string frame_;
    bool escaped_ = false;
};

using MakeStream = std::function<std::unique_ptr<Transport>(Transport::Listener&)>;
std::unique_ptr<Transport> make_framed_transport(const MakeStream& make_stream, Transport::Listener& listener);

}  // namespace tactus
