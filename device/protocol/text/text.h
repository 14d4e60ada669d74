#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol text_protocol();

}  // namespace tactus
