// Cuts a breathing wave into its rises and falls.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

namespace tactus {

/// Half a breath: in or out, whichever way the sensor has it.
struct Swing {
    int64_t at = 0;                ///< the sample at which it had gone far enough to count
    std::optional<int64_t> cycle;  ///< samples since the last swing in the same direction
    double depth = 0;              ///< of the swing before it, which is whole by then
    double likeness = 0;           ///< of the cycle that it ends with the one before; the finder leaves it 0
};

/// A swing begins where the wave has turned by a threshold, so rises and falls alternate, and ripples are passed over.
class SwingFinder {
public:
    /// A turning point is forgotten at this share a sample, so that a slow drift never adds up to a swing.
    explicit SwingFinder(double forgetting) : forgetting_(forgetting) {}

    std::optional<Swing> step(int64_t at, double value, double threshold) {
        highest_ = std::max(value, highest_ + forgetting_ * (value - highest_));
        lowest_ = std::min(value, lowest_ + forgetting_ * (value - lowest_));
        if (direction_ * (value - furthest_) > 0) furthest_ = value;
        const bool rises = direction_ <= 0 && value - lowest_ > threshold;
        if (!rises && !(direction_ >= 0 && highest_ - value > threshold)) return std::nullopt;

        Swing swing{.at = at, .depth = std::max(std::abs(furthest_ - turn_), threshold)};
        if (before_last_) swing.cycle = at - *before_last_;
        before_last_ = last_;
        last_ = at;
        direction_ = rises ? 1 : -1;
        turn_ = furthest_;
        furthest_ = highest_ = lowest_ = value;
        return swing;
    }

    /// No cycle reaches back over this moment.
    void interrupt() { last_ = before_last_ = std::nullopt; }

private:
    double forgetting_;
    int direction_ = 0;
    double highest_ = 0;
    double lowest_ = 0;
    double turn_ = 0;
    double furthest_ = 0;
    std::optional<int64_t> last_;
    std::optional<int64_t> before_last_;
};

}  // namespace tactus
