// Estimates a clock's offset and drift from its fastest round trips; the default method.
#pragma once

#include <vector>

#include "core/sync/estimator.h"
#include "core/sync/line_fit.h"

namespace tactus {

/// Offset and drift together, from the fastest trips of the longest segment over which the clock ran straight.
class Envelope : public OffsetEstimator {
public:
    explicit Envelope(double tick_s) : tick_s_(tick_s) {}

    /// Rejects nothing, but says false for a trip so slow that it can have no say.
    bool add(const Bounds& poll) override;
    void restart() override;
    std::optional<OffsetLine> line() const override { return line_; }
    std::optional<double> error_s() const override;

private:
    void refit();
    void steer(const Bounds& poll);

    double tick_s_;
    std::vector<Bounds> polls_;
    LineFit fit_;
    size_t since_fit_ = 0;
    size_t since_restart_ = 0;
    std::optional<OffsetLine> line_;
};

/// The longest segment that one line is fitted to. Arrivals alone cannot show that a clock has bent, so theirs is
/// short.
inline double longest_segment_s(const Bounds& poll) {
    return poll.is_two_way() ? 900 : 60;
}

/// Nor is a segment cut down to fewer polls than this.
inline constexpr size_t fewest_in_a_segment = 8;

}  // namespace tactus
