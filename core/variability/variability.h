// Heart-rate variability in the time and frequency domains, and its nonlinear measures.
#pragma once

#include "core/variability/nonlinear.h"
#include "core/variability/spectrum.h"

namespace tactus {

/// At 4 Hz it halves what lies at 0.03 Hz, and so takes out VLF and leaves most of LF.
inline constexpr double usual_detrending_lambda = 500;

struct VariabilitySettings {
    Bands bands;
    std::optional<double> detrending_lambda;
    double speed = 1;  ///< of the patient type; a faster heart needs a shorter time

    /// Lomb's spectrum, the nonlinear measures and the triangular index take ten times as long as the rest.
    bool has_slow_measures = true;

    /// With the bands moved up for a faster heart.
    static VariabilitySettings for_speed(double speed);

    bool operator==(const VariabilitySettings&) const = default;
};

struct BandPowers {
    std::optional<double> vlf_ms2;
    std::optional<double> lf_ms2;
    std::optional<double> hf_ms2;
    std::optional<double> lf_hf;
    std::optional<double> lf_nu;  ///< in percent of LF + HF
    std::optional<double> hf_nu;
    std::optional<double> vlf_peak_hz;
    std::optional<double> lf_peak_hz;
    std::optional<double> hf_peak_hz;
};

/// A measure is empty if the intervals are too few for it. docs/variability.md defines each. Its own powers are
/// Welch's.
struct Variability : BandPowers {
    static constexpr double bin_hz = 1.0 / 300;
    static constexpr double lf_from_hz = Bands().lf_from_hz;
    static constexpr double hf_from_hz = Bands().hf_from_hz;
    static constexpr double hf_to_hz = Bands().hf_to_hz;

    std::optional<double> mean_nn_ms;
    std::optional<double> sdnn_ms;
    std::optional<double> rmssd_ms;
    std::optional<double> pnn50_percent;
    std::optional<double> sd1_ms;
    std::optional<double> sd2_ms;
    std::optional<double> triangular_index;
    std::optional<double> sdann_ms;
    std::optional<double> sample_entropy;
    std::optional<double> dfa_alpha1;
    std::optional<double> dfa_alpha2;
    std::optional<double> deceleration_capacity_ms;
    BandPowers lomb;

    Bands bands;
    std::vector<double> spectrum;  ///< Welch's, in ms² a hertz, for each bin from 0 Hz
    double spectrum_step_hz = bin_hz;
    Spectrum lomb_spectrum;
    Fluctuations fluctuations;

    /// The names of those that are missing for want of length, the most basic first.
    std::vector<const char*> too_short_for;

    /// They are nearly all of its memory.
    void drop_plots() {
        spectrum = std::vector<double>();
        lomb_spectrum = {};
        fluctuations = {};
    }
};

Variability measure_variability(std::span<const NormalInterval> intervals, const VariabilitySettings& settings = {});

}  // namespace tactus
