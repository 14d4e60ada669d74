// The PIC-6116 sampler.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol pic6116_protocol();

}  // namespace tactus
