// Any strap with the standard Bluetooth heart-rate service.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol hr_protocol();

}  // namespace tactus
