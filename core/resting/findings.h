// The rules that turn a resting ECG's measurements into findings.
#pragma once

#include "core/resting/resting_ecg.h"

namespace tactus::resting {

std::vector<Finding> findings_of(const RestingEcg& ecg);

/// Lead I is then upside down, while V6, which looks the same way, is not.
bool are_arms_swapped(const RestingEcg& ecg);

}  // namespace tactus::resting
