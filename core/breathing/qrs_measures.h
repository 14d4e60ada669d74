// What breathing changes in a QRS complex, as the chest turns the heart and moves the electrodes.
#pragma once

#include <functional>
#include <optional>

namespace tactus {

/// All in the lead's unit.
struct QrsMeasures {
    double size = 0;       ///< the root mean square about its mean
    double steepness = 0;  ///< the same of its changes over 8 ms
    double area = 0;       ///< its mean above the baseline
    double baseline = 0;   ///< the level before it
};

/// `lead` gives the value at a time. `speed` is the patient type's. Empty if a sample is missing.
std::optional<QrsMeasures> measure_qrs(const std::function<double(double)>& lead, double beat_s, double rate_hz,
                                       double speed);

}  // namespace tactus
