// The features from which atrial fibrillation is detected.
#pragma once

#include "core/model/features.h"
#include "core/rhythm/context.h"

namespace tactus::rhythm {

/// The signal just before one beat's QRS complex, where its P wave would be, on each lead that has it.
struct PWindow {
    static constexpr size_t length = 24;

    std::vector<std::optional<std::array<float, length>>> leads;
};

PWindow p_window_of(const RhythmContext& context, const Beat& beat);

using AtrialFeatures = Features<32>;

/// How irregular the intervals are, and whether one P wave leads up to every beat. Empty with too few clean intervals.
std::optional<AtrialFeatures> atrial_features(std::span<const Beat> beats, const std::deque<PWindow>& p_windows);

}  // namespace tactus::rhythm
