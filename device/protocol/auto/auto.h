// Finds out what is on a link: its speed and its protocol.
#pragma once

#include "device/protocol/source_spec.h"

namespace tactus {

Protocol auto_protocol();

/// What an `auto:` source is, by the name and the services of the BLE device at its address. Empty if it is none of
/// the sensors that have a service of their own, and so must be listened to.
std::optional<SourceSpec> identify_ble_sensor(const SourceSpec& automatic, std::string_view name,
                                              std::span<const std::string> services);

}  // namespace tactus
