// The simulated patient as a source.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol sim_protocol();

}  // namespace tactus
