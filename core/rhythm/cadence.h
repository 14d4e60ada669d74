// Finds the rate of a person's steps in an accelerometer, since each step also sways the ECG.
#pragma once

#include <deque>

#include "core/signal/channel.h"

namespace tactus {

/// The last three seconds before this time held vigorous movement at one rate.
struct Cadence {
    double time_s = 0;
    double step_hz = 0;
};

/// Up to three axes at one rate; none if that is too slow to show steps.
std::vector<size_t> accelerometer_channels(std::span<const Channel> channels);

class CadenceMeter {
public:
    explicit CadenceMeter(std::span<const Channel> axes);

    /// Takes the same number of samples of each axis, in its unit, and judges twice a second.
    std::vector<Cadence> push(std::span<const std::vector<double>> samples);

private:
    std::optional<double> step_hz() const;

    double rate_hz_ = 0;
    std::optional<double> gravity_;  ///< in the axes' unit, where that is known
    std::vector<std::deque<double>> recent_;
    int64_t count_ = 0;
};

}  // namespace tactus
