// The pulse that the simulated beats send to a finger.
#pragma once

#include <deque>
#include <optional>

#include "core/simulation/waveform.h"

namespace tactus {

/// A photoplethysmogram, about 1 high at 80 a minute and 0 where no pulse comes.
class PulseWave {
public:
    /// From R to where the pulse begins to rise.
    static constexpr double delay_s = 0.2;

    /// Beats come in order, and before their time.
    void add(const TrueBeat& beat);

    /// Times must not go back.
    double at(double time_s);

private:
    struct Stroke {
        double start_s;
        double size;
        double length;  ///< as a multiple of that at 60 a minute
    };

    std::deque<Stroke> strokes_;
    std::optional<double> last_r_s_;
};

}  // namespace tactus
