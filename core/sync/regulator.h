// Estimates a clock's offset with an integrating regulator.
#pragma once

#include "core/sync/estimator.h"

namespace tactus {

/// SINTEF's peer synchronization: a rejection filter and an I-regulator, in whole microseconds.
class Regulator : public OffsetEstimator {
public:
    static constexpr double lowest_ki = 0.01;
    static constexpr double highest_ki = 0.1;
    static constexpr double usual_ki = 1.0 / 64;

    /// In integer arithmetic the factor is one over a whole number.
    static int divisor_for(double ki) { return static_cast<int>(std::lround(1 / ki)); }

    explicit Regulator(double ki = usual_ki) : divisor_(divisor_for(ki)) {}

    bool add(const Bounds& poll) override;
    void restart() override { *this = Regulator(1.0 / divisor_); }
    std::optional<OffsetLine> line() const override;
    double drift() const override { return drift_; }

private:
    void regulate(int64_t offset_us, double node_s);
    int64_t regulated_us() const { return zero_us_ + error_sum_us_ / divisor_; }

    int divisor_;
    std::optional<int64_t> previous_lead_us_;
    int accepted_ = 0;
    int64_t zero_us_ = 0;
    int64_t error_sum_us_ = 0;
    int clamped_in_a_row_ = 0;
    double node_s_ = 0;
    double drift_ = 0;
};

}  // namespace tactus
