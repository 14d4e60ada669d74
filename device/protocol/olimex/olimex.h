// Olimex's EKG-EMG shield, and any board that sends OpenEEG's P2 packets.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol olimex_protocol();

}  // namespace tactus
