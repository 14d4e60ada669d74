// The SINTEF chest belt.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol chestbelt_protocol();

}  // namespace tactus
