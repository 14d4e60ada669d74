// Moves findings from the time in which they were made to the record's.
#pragma once

#include "core/signal/findings.h"

namespace tactus {

/// Turns findings in a segment's time into findings in the record's.
void delay(Findings& findings, double by_s);

/// A small heart's signal is analysed slowed down, as if it were an adult's. This brings the findings back to speed.
class TimeScale {
public:
    explicit TimeScale(double speed) : speed_(speed) {}

    double speed() const { return speed_; }

    /// A second's quality is held back until all its parts are in, or `is_last`.
    void restore(Findings& findings, bool is_last);

private:
    void finish_second(std::vector<QualitySecond>& out);

    double speed_;
    std::vector<QualitySecond> parts_;
};

}  // namespace tactus
