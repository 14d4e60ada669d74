// The host's side and the emulator of a Tactus node.
#pragma once

#include "device/protocol/protocol.h"

namespace tactus {

Protocol node_protocol();

/// The same node with what the link planner chose. Throws InputError for any other kind of device.
SourceSpec with_link_choice(SourceSpec node, int channels, int rate_hz, int bits);

}  // namespace tactus
