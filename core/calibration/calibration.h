// Finds a device's true sample rate and gain from a known signal.
#pragma once

#include <optional>
#include <span>

namespace tactus {

/// The true sample rate, from a recording of something that repeats every `period_s`, such as a ticking clock.
/// Empty unless the signal clearly repeats within 12% of what `nominal_rate_hz` would have it.
std::optional<double> rate_from_period(std::span<const double> samples, double nominal_rate_hz, double period_s);

struct PulseLevels {
    double rest = 0;
    double step = 0;  ///< how far the pulse stands from the rest level; always positive
};

/// From the edges of a square pulse, so that the droop of an AC-coupled input does no harm. Empty unless there are
/// at least two clean edges of one size.
std::optional<PulseLevels> measure_pulse(std::span<const double> samples, double rate_hz);

}  // namespace tactus
