// Interpolates a signal onto another time grid.
#pragma once

#include <span>
#include <vector>

#include "core/reconstruction/order.h"

namespace tactus {

/// Rebuilds a signal on an even grid, from samples that need not be evenly spaced, as they come. Output n belongs to
/// the time n / to_hz, so nothing is shifted. Outputs before the first sample, or within a gap, are missing. When the
/// rate goes down, what the new one cannot hold is filtered out first.
class Reconstructor {
public:
    /// `from_hz` is the samples' usual rate.
    Reconstructor(Order order, double from_hz, double to_hz, int64_t first_output = 0);

    /// Appends the outputs that are now settled. A missing value is a gap. A time that does not move on is ignored.
    void add(double time_s, double value, std::vector<double>& out);

    /// The signal has ended. Appends all up to output `end`, holding the last sample for its own period.
    void finish(int64_t end, std::vector<double>& out);

    /// How many samples to either side have a say in an output.
    int64_t reach() const { return reach_; }

private:
    void put_out(bool run_has_ended, std::vector<double>& out);
    void emit_missing_before(double time_s, std::vector<double>& out);
    double value_at(double time_s) const;
    double polynomial_at(double time_s) const;
    double low_passed(double place) const;
    double next_s() const { return static_cast<double>(next_) / to_hz_; }

    Order order_;
    double from_hz_;
    double to_hz_;
    bool slows_down_;
    double narrowing_;  ///< of the sinc's band, against the input's
    int64_t reach_;
    int64_t next_;

    /// The latest samples since the last gap.
    std::vector<double> times_s_;
    std::vector<double> values_;
    int64_t before_ = 0;  ///< the last of them that is not after the next output
};

/// The signal at one place between evenly spaced values, of which the first is at 0.
double reconstruct_at(Order order, std::span<const double> values, double place);

}  // namespace tactus
