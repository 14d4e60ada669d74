// Pairs R waves with the pulses that they send.
#pragma once

#include <optional>
#include <span>

#include "core/signal/patient_type.h"

namespace tactus {

/// The median time from an R wave to the next pulse's foot. Empty unless most pulses come after about that time. Both
/// lists are in order, and on one clock.
std::optional<double> pulse_delay_s(std::span<const double> beats_s, std::span<const double> feet_s, PatientType type);

}  // namespace tactus
