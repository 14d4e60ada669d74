// Places a beat's interval among those before it.
#pragma once

#include <optional>

#include "core/base/statistics.h"

namespace tactus::ppd {

/// A beat's place in the rhythm. An interval that is not known is taken to be the usual one.
struct Timing {
    float before_s = 1;
    float previous_s = 1;    ///< the interval before that
    float usual_s = 1;       ///< over the last ten beats
    float paired_s = 1;      ///< the same from pairs of intervals, in which an early beat and its pause cancel
    float steady_s = 1;      ///< the last that was like the one before it
    float long_usual_s = 1;  ///< over the last minutes
    float slow_s = 1;        ///< among the longest of those

    /// The usual change over one, two and three intervals, as a share. Bigeminy is regular over two.
    std::array<float, 3> irregularity{};
    float steadiness = 0;  ///< the change in the steadiest quarter
    float novelty = 0;     ///< how far the last pairs of intervals lie from any earlier pair

    /// The latest interval that was clearly longer than this one, and how many beats ago; 0 without one.
    float longer_s = 0;
    int since_longer = 0;

    /// While a faster rhythm that began abruptly goes on: the interval before it, and its beats so far.
    float before_run_s = 0;
    int run_beats = 0;

    int known = 0;  ///< how many intervals all this rests on
};

/// Whether two intervals are shorter than the one before by more than the sinus node could make them.
bool is_abrupt(double before_s, double first_s, double second_s);

class IntervalMemory {
public:
    /// Takes the interval that ends at the next beat. Fed backwards, it tells of the rhythm after a beat.
    Timing add(std::optional<double> interval_s);

private:
    Timing describe(float interval_s) const;
    void follow_run();
    float pair_distance() const;

    Recent<10> recent_s_;
    Recent<9> pairs_s_;
    Recent<96> long_s_;
    std::array<Recent<16>, 3> changes_;
    Recent<12> novelties_;
    float steady_s_ = 0;
    float before_run_s_ = 0;
    int run_beats_ = 0;
};

}  // namespace tactus::ppd
