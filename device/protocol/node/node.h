#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol node_protocol();

}  // namespace tactus
