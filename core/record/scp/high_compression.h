// Undoes SCP-ECG's reference-beat subtraction and bimodal compression.
#pragma once

#include <span>
#include <vector>

#include "core/record/scp/sections.h"

namespace tactus::scp {

/// Samples by the file's own numbers, which count from 1. Both ends belong to it.
struct Zone {
    int64_t first = 0;
    int64_t last = 0;

    int64_t size() const { return last - first + 1; }
};

/// Section 4.
struct QrsLocations {
    struct Subtraction {
        Zone zone;
        int64_t fiducial = 0;
    };

    int64_t reference_ms = 0;
    int64_t reference_fiducial = 0;  ///< counted from 1
    std::vector<Subtraction> subtractions;
    std::vector<Zone> protected_zones;  ///< in order; bimodal compression leaves them at the full rate
};

QrsLocations read_qrs_locations(const Sections& sections);

/// Part of a lead in which each stored value is the mean of `step` samples.
struct Stretch {
    int64_t samples = 0;
    int64_t step = 1;

    int64_t stored() const { return (samples + step - 1) / step; }
};

/// The protected zones of a lead, and what lies between them at one value for `decimation` samples.
std::vector<Stretch> bimodal_stretches(Zone lead, std::span<const Zone> protected_zones, int64_t decimation);

/// Back to the full rate, by straight lines. There must be as many values as the stretches have stored.
std::vector<double> interpolate_stretches(std::span<const double> stored, std::span<const Stretch> stretches);

/// `residual` begins at the sample numbered `first`, and has the unit and rate of `reference`.
void add_reference_beat(std::span<double> residual, int64_t first, std::span<const double> reference,
                        const QrsLocations& locations);

}  // namespace tactus::scp
