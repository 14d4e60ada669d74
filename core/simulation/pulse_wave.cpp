#include "core/simulation/pulse_wave.h"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

constexpr double usual_interval_s = 0.75;

/// The ventricle fills only after systole, and then ever more slowly.
constexpr double shortest_systole_s = 0.15;
constexpr double filling_s = 0.35;

/// A ventricular beat contracts out of step, and has no help from the atria.
constexpr double ventricular_share = 0.7;

/// At 60 a minute.
constexpr double rise_s = 0.11;
constexpr double run_off_s = 0.35;
constexpr double dicrotic_at_s = 0.42;
constexpr double dicrotic_width_s = 0.08;
constexpr double dicrotic_size = 0.12;
constexpr double gone_after_s = 4;

double filling(double interval_s) {
    return 1 - std::exp(-std::max(0.0, interval_s - shortest_systole_s) / filling_s);
}

double shape(double since_s) {
    if (since_s <= 0) return 0;
    const double risen = 1 - std::exp(-std::pow(since_s / rise_s, 2));
    return risen * (1.8 * std::exp(-since_s / run_off_s) +
                    dicrotic_size * std::exp(-std::pow((since_s - dicrotic_at_s) / dicrotic_width_s, 2)));
}

}  // namespace

void PulseWave::add(const TrueBeat& beat) {
    const double interval_s = last_r_s_ ? beat.r_s - *last_r_s_ : usual_interval_s;
    last_r_s_ = beat.r_s;
    strokes_.push_back({beat.r_s + delay_s,
                        filling(interval_s) / filling(usual_interval_s) * (beat.ventricular ? ventricular_share : 1),
                        std::sqrt(std::clamp(interval_s, shortest_systole_s, 1.0))});
}

double PulseWave::at(double time_s) {
    while (!strokes_.empty() && time_s - strokes_.front().start_s > gone_after_s) strokes_.pop_front();
    double value = 0;
    for (const Stroke& stroke : strokes_) value += stroke.size * shape((time_s - stroke.start_s) / stroke.length);
    return value;
}

}  // namespace tactus
