// The shapes of the simulated waves.
#pragma once

#include <optional>
#include <vector>

#include "core/simulation/heart_vector.h"

namespace tactus {

/// One smooth deflection of the heart vector: zero outside `rise_s` before and `fall_s` after its peak.
struct Deflection {
    double peak_s;
    double rise_s;
    double fall_s;
    HeartVector size;

    double start_s() const { return peak_s - rise_s; }
    double end_s() const { return peak_s + fall_s; }
    HeartVector at(double time_s) const;
};

/// How large each wave is, as a multiple of the usual; 0 leaves it out.
struct WaveSizes {
    double p = 1, q = 1, s = 1, t = 1, u = 1;
};

/// Where a simulated beat's waves are, as lead II shows them.
struct TrueBeat {
    double r_s = 0;
    bool ventricular = false;
    std::optional<double> p_on, p, p_off, qrs_on, q, s, qrs_off, t, t_off, u;
};

Deflection p_wave(double onset_s, const WaveSizes& sizes);

/// Adds the deflections of a beat that begins at `onset_s`, `interval_s` after the one before.
TrueBeat add_conducted_beat(std::vector<Deflection>& out, double onset_s, double interval_s, const WaveSizes& sizes);
TrueBeat add_ventricular_beat(std::vector<Deflection>& out, double onset_s, double interval_s);

}  // namespace tactus
