// Measures a sample rate from the times at which samples arrive.
#pragma once

#include <cstdint>
#include <optional>

namespace tactus {

/// A stream's sample rate, as the slope of samples received against the time of their arrival.
class RateMeter {
public:
    void add(double time_s, int64_t samples_so_far);

    /// Samples were lost or came at another pace: what follows lies on a new line of the same slope.
    void interrupt();

    std::optional<double> rate_hz() const;

    /// How much time the rate rests on.
    double evidence_s() const { return earlier_s_ + run_.last_s - run_.first_s; }

private:
    struct Arrival {
        double time_s;
        double samples;
    };

    struct Run {
        double points = 0;
        double first_s = 0;
        double last_s = 0;
        double mean_s = 0;
        double mean_samples = 0;
    };

    void fit(Arrival arrival);

    std::optional<double> run_began_s_;
    std::optional<Arrival> burst_;
    double burst_began_s_ = 0;
    Run run_;
    double earlier_s_ = 0;
    double time_by_time_ = 0;
    double time_by_samples_ = 0;
};

}  // namespace tactus
