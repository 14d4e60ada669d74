// The spectrum of a series of intervals, by Welch's method and by Lomb and Scargle's, and its power in bands.
#pragma once

#include <optional>

#include "core/variability/normal_interval.h"

namespace tactus {

/// The edges of the three bands.
struct Bands {
    double vlf_from_hz = 0.0033;
    double lf_from_hz = 0.04;
    double hf_from_hz = 0.15;
    double hf_to_hz = 0.4;

    /// At which the intervals are resampled: 4 a second for the usual bands.
    double series_hz() const { return 10 * hf_to_hz; }

    /// The intervals are joined across ectopic beats, but not across a longer hole: 5 s for the usual bands.
    double longest_hole_s() const { return 2 / hf_to_hz; }

    bool operator==(const Bands&) const = default;
};

struct Spectrum {
    double step_hz = 0;
    std::vector<double>
        densities;  ///< in ms² a hertz, from 0 Hz to a quarter beyond HF; empty if no run is long enough

    /// The area under the line through the densities.
    double power_ms2(double from_hz, double to_hz) const;

    /// Of the highest density within the band.
    std::optional<double> peak_hz(double from_hz, double to_hz) const;
};

/// Both average windows of five minutes (for the usual bands) that overlap by half or more, over the runs that last at
/// least `shortest_run_s`.
Spectrum welch_spectrum(std::span<const NormalInterval> intervals, const Bands& bands, double shortest_run_s);

/// It needs no even series, and so leaves out the estimated intervals.
Spectrum lomb_spectrum(std::span<const NormalInterval> intervals, const Bands& bands, double shortest_run_s);

}  // namespace tactus
