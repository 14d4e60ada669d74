// The rhythm of the simulated patient's breathing.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

namespace tactus {

struct BreathingRhythm {
    double per_min = 15;
    std::optional<double> apnoea_at_s;  ///< from then on, the chest stays where it is

    /// How full the lungs are, from -1 to 1.
    double at(double time_s) const {
        return std::sin(2 * std::numbers::pi * (per_min / 60) * std::min(time_s, apnoea_at_s.value_or(time_s)));
    }
};

}  // namespace tactus
