// Finds P waves whether or not they are conducted.
#pragma once

#include "core/rhythm/context.h"

namespace tactus::rhythm {

struct PCandidate {
    double time_s = 0;
    float height = 0;  ///< above its surroundings; negative for a dip
};

/// The waves as narrow as a P wave that lie between one beat's T wave and the next QRS complex.
struct Diastole {
    std::vector<PCandidate> candidates;
    float noise_floor = 0;  ///< the usual height of whatever else is there
};

/// Empty if the lead has no signal there, or there is no room for a wave.
std::optional<Diastole> find_diastole(const LeadView& lead, const Beat& before, const Beat& beat);

/// The times of the P waves in each of some diastoles of one lead, found whether or not a QRS complex follows them.
/// Empty unless one kind of wave stands clear of the rest.
std::vector<std::vector<double>> pick_p_waves(const LeadView& lead, std::span<const Diastole* const> diastoles);

}  // namespace tactus::rhythm
