// The BITalino board.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol bitalino_protocol();

}  // namespace tactus
