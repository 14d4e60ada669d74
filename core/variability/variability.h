// Heart-rate variability in the time and frequency domains.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace tactus {

/// An interval between two normal beats, with no gap between them.
struct NormalInterval {
    double end_s = 0;
    float ms = 0;
    bool follows_one = false;  ///< it begins where the one before it ended
};

struct Variability {
    static constexpr double bin_hz = 1.0 / 256;
    static constexpr double lf_from_hz = 0.04;
    static constexpr double hf_from_hz = 0.15;
    static constexpr double hf_to_hz = 0.4;

    std::optional<double> mean_nn_ms;
    std::optional<double> sdnn_ms;
    std::optional<double> rmssd_ms;
    std::optional<double> pnn50_percent;
    std::optional<double> sd1_ms;
    std::optional<double> sd2_ms;
    std::optional<double> lf_ms2;  ///< these three need two minutes with hardly a break
    std::optional<double> hf_ms2;
    std::optional<double> lf_hf;
    std::vector<double> spectrum;  ///< in ms² a hertz, for each bin from 0 Hz
};

Variability measure_variability(std::span<const NormalInterval> intervals);

}  // namespace tactus
