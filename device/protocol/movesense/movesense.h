// The Movesense sensor.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol movesense_protocol();

}  // namespace tactus
