// A Lab Streaming Layer stream as a source.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol lsl_protocol();

}  // namespace tactus
