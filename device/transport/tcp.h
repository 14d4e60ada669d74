// A byte stream from a board on the network.
#pragma once

#include "device/transport/transport.h"

namespace tactus {

struct HostAndPort {
    std::string host;
    uint16_t port = 0;
};

/// `HOST:PORT`, with an IPv6 address in brackets. Empty if it is malformed.
std::optional<HostAndPort> parse_host_and_port(std::string_view text);

/// The board is the server.
std::unique_ptr<Transport> make_tcp_transport(const HostAndPort& board, Transport::Listener& listener);

}  // namespace tactus
