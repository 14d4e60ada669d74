// A source that replays a record.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol replay_protocol();

}  // namespace tactus
