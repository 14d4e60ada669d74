// Opens and lists serial ports.
#pragma once

#include <memory>
#include <vector>

#include "device/transport/transport.h"

namespace tactus {

/// A serial port at 8N1 without flow control. It belongs to the thread that makes it.
std::unique_ptr<Transport> make_serial_transport(std::string path, int baud, Transport::Listener& listener);

struct SerialPortInfo {
    std::string path;
    std::string description;
};

/// USB adapters first.
std::vector<SerialPortInfo> list_serial_ports();

}  // namespace tactus
