// OpenBCI's Cyton board, through its USB dongle.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol cyton_protocol();

}  // namespace tactus
