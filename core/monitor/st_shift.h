// Follows how far each lead's ST level has moved from where it was at first.
#pragma once

#include <map>

#include "core/analysis/average_beat.h"

namespace tactus {

/// A bundle-branch block or an athlete's heart has an ST level of its own, so only a change is worth an alarm.
class StShift {
public:
    /// The lead that has moved furthest, and by how much. Empty until one has been seen for half a minute.
    std::optional<StLevel> follow(std::span<const StLevel> levels, double now_s);

private:
    struct Lead {
        std::vector<double> first_mv;  ///< one a second
        double next_s = 0;
        std::optional<double> baseline_mv;
    };

    std::map<std::string, Lead> leads_;
};

}  // namespace tactus
