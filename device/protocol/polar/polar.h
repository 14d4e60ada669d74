// The Polar H10 strap.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol polar_protocol();

}  // namespace tactus
