#pragma once

#include "core/learning/features.h"
#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

/// The signal just before one beat's QRS complex, where its P wave would be, on each lead that has it.
struct LeadUp {
    static constexpr size_t length = 24;

    std::vector<std::optional<std::array<float, length>>> leads;
};

LeadUp lead_up_to(const Scene& scene, const Beat& beat);

using AtrialFeatures = Features<32>;

/// How irregular the intervals are, and whether one P wave leads up to every beat. Empty with too few clean intervals.
std::optional<AtrialFeatures> atrial_features(std::span<const Beat> beats, const std::deque<LeadUp>& lead_ups);

}  // namespace tactus::rhythm
