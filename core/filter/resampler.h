#pragma once

#include <span>
#include <vector>

#include "core/signal/history.h"

namespace tactus {

/// Changes the rate by any ratio with a windowed sinc, without aliasing and without a shift in time: output n
/// belongs to the time n / to_hz. The signal is taken to be zero before its start.
class Resampler {
public:
    Resampler(double from_hz, double to_hz);

    /// Appends to `out`, which no one else may extend.
    void push(std::span<const float> in, History& out);

private:
    double step_;
    int64_t reach_;
    size_t width_;
    std::vector<float> kernels_;
    History input_;
};

}  // namespace tactus
