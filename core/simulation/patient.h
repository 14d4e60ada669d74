// Generates a twelve-lead ECG, with the truth about each beat.
#pragma once

#include <optional>
#include <vector>

#include "core/signal/channel.h"
#include "core/simulation/conduction.h"

namespace tactus {

struct PatientSettings {
    Rhythm rhythm = Rhythm::normal;
    double bpm = 0;  ///< 0 is the rhythm's usual rate
    double rate_hz = 500;
    double noise_mv = 0.005;  ///< rms of white noise
    double hum_mv = 0;        ///< amplitude of mains hum
    double mains_hz = 50;
    double breathing = 1;  ///< scales the swing of baseline, size and rate; 0 is a held breath
    WaveSizes sizes;
    std::optional<Rhythm> later_rhythm;
    double change_at_s = 0;
    uint64_t seed = 1;
    BreathingRhythm breaths;
    std::optional<double> flat_at_s;  ///< from then on the leads show only noise and hum, while the heart beats on
};

/// A simulated patient on twelve leads, whose every wave is known.
class Patient {
public:
    explicit Patient(const PatientSettings& settings);

    std::vector<Channel> channels() const;
    void change_rhythm(Rhythm rhythm, double bpm = 0);
    Rhythm rhythm() const { return settings_.rhythm; }

    /// The next `count` samples of each lead, in mV and in whole microvolts.
    std::vector<std::vector<double>> generate(size_t count);

    /// How full the lungs are: from -1 to 1 at the usual depth.
    double breath_at(double time_s) const { return settings_.breathing * settings_.breaths.at(time_s); }

    /// The beats that began during the last call of generate().
    const std::vector<TrueBeat>& true_beats() const { return beats_; }

private:
    double now_s() const { return static_cast<double>(next_sample_) / settings_.rate_hz; }

    PatientSettings settings_;
    Conduction conduction_;
    Random noise_;
    std::vector<Deflection> waves_;
    std::vector<TrueBeat> beats_;
    int64_t next_sample_ = 0;
};

}  // namespace tactus
