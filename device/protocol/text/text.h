// Any board that prints a sample a line.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol text_protocol();

}  // namespace tactus
