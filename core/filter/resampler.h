// Resamples an evenly spaced signal.
#pragma once

#include "core/kernels/aligned_floats.h"
#include "core/signal/history.h"

namespace tactus {

/// Changes the rate by any ratio with a windowed sinc, without aliasing and without a shift in time: output n
/// belongs to the time n / to_hz.
class Resampler {
public:
    Resampler(double from_hz, double to_hz);

    /// How many input samples go into an output. The input must start with that much silence, and keep as much.
    int64_t span() const { return static_cast<int64_t>(width_); }

    /// Extends `out` as far as `in` allows.
    void extend(const History& in, History& out) const { extend(in, in.end(), out); }

    /// The same, where the input is final only before `in_end`.
    void extend(const History& in, int64_t in_end, History& out) const;

private:
    void tabulate_period();
    void extend_periodic(const History& in, int64_t in_end, History& out) const;

    double step_;
    int64_t reach_;
    size_t width_;
    AlignedFloats kernels_;

    /// Empty unless the ratio is simple. See kernels::PeriodicFilter.
    AlignedFloats group_weights_;
    std::vector<int32_t> group_starts_;
    AlignedFloats output_weights_;
    std::vector<int32_t> output_starts_;
    int64_t period_inputs_ = 0;
    int64_t band_ = 0;
};

}  // namespace tactus
