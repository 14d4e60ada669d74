// Opens serial ports.
#pragma once

#include "device/transport/transport.h"

namespace tactus {

/// A serial port at 8N1 without flow control. It belongs to the thread that makes it.
std::unique_ptr<Transport> make_serial_transport(std::string path, int baud, Transport::Listener& listener);

}  // namespace tactus
