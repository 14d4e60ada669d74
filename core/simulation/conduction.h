// The timing of the simulated heart.
#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/simulation/breathing.h"
#include "core/simulation/rhythm.h"
#include "core/simulation/waveform.h"

namespace tactus {

/// Decides when the atria and the ventricles fire in each rhythm.
class Conduction {
public:
    Conduction(WaveSizes sizes, double breathing, uint64_t seed, BreathingRhythm breaths = {});

    /// `bpm` 0 is the rhythm's usual rate.
    void change(Rhythm rhythm, double bpm, double now_s);

    /// Adds every wave whose cycle begins by `time_s`.
    void advance(double time_s, std::vector<Deflection>& waves, std::vector<TrueBeat>& beats);

private:
    void fire_sinus_node(std::vector<Deflection>& waves, std::vector<TrueBeat>& beats);
    void fire_atrial_circuit(std::vector<Deflection>& waves, std::vector<TrueBeat>& beats);
    void fire_ventricles(std::vector<Deflection>& waves, std::vector<TrueBeat>& beats);
    void fibrillate_ventricles(std::vector<Deflection>& waves);

    WaveSizes sizes_;
    double breathing_;
    BreathingRhythm breaths_;
    Random random_;
    Rhythm rhythm_ = Rhythm::asystole;
    double period_s_ = 1;
    double next_atrial_s_ = 0;
    double next_ventricular_s_ = 0;
    double ventricles_free_s_ = 0.25;
    int atrial_cycles_ = 0;
    double fibrillation_angle_ = 1;
};

}  // namespace tactus
