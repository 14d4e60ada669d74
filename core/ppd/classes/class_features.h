// The features from which a beat gets its AAMI class.
#pragma once

#include "core/model/features.h"
#include "core/ppd/classes/patient_memory.h"

namespace tactus::ppd {

using LeadFeatures = Features<112>;
using BeatFeatures = Features<72>;

struct ClassFeatures {
    BeatFeatures beat;  ///< its timing, and its cluster's habits
    std::vector<LeadFeatures>
        leads;                       ///< its shape and its P wave against the patient's normal ones; none if it repeats
    std::vector<float> lead_shares;  ///< they add up to 1
};

/// The memory has learned the beat. `previous` is the one before, if no gap lies between.
ClassFeatures class_features(const PlacedBeat& beat, const PlacedBeat* previous, const PatientMemory& memory);

}  // namespace tactus::ppd
