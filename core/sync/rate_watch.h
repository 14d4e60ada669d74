// Notices when samples arrive at another rate than the one that they are said to have.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>

namespace tactus {

/// It goes by the last seconds alone, and so sees a rate that changes. Bursts, a stall or one loss do not mislead it.
class RateWatch {
public:
    /// Ceramic resonators are within 1%, and a heart rate that is 5% off can cross a limit.
    static constexpr double tolerance = 0.05;

    void add(double time_s, int64_t samples_so_far, double stated_hz);

    /// What follows lies on a new line. The verdict stands until there is a new one.
    void interrupt();

    /// The measured rate, while the stated one is wrong.
    std::optional<double> wrong_hz() const { return wrong_hz_; }

    /// The same, and from the first sign of it.
    std::optional<double> suspected_hz() const { return wrong_hz_ ? wrong_hz_ : suspected_hz_; }

private:
    struct Arrival {
        double time_s;
        double samples;
    };

    void judge(double stated_hz);
    double rate_of_last(double span_s) const;

    std::deque<Arrival> promptest_;  ///< of each half second
    std::optional<Arrival> candidate_;
    double slot_began_s_ = 0;
    std::optional<double> wrong_hz_;
    std::optional<double> suspected_hz_;
};

}  // namespace tactus
