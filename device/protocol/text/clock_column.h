// Recognizes a column in which a sketch prints its clock or a count, and finds lost lines by it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace tactus {

class ClockColumn {
public:
    /// False as soon as the first values of a column rule it out.
    static bool may_be(std::span<const double> values);

    /// Empty unless they rise at a steady pace.
    static std::optional<ClockColumn> from(std::span<const double> values);

    /// Whether a step over so many lines is too long for them, and how many more it would hold.
    int64_t lines_lost_in(double step, int64_t lines) const;
    bool is_regular(double step) const;

    /// Takes the step from one line to the next. False once the column has stopped behaving as a clock.
    bool follow(double step);

private:
    ClockColumn(double usual_step, double tolerance) : usual_step_(usual_step), tolerance_(tolerance) {}

    double usual_step_;
    double tolerance_;
    int steps_ = 0;
    int rises_ = 0;
    int falls_ = 0;
};

}  // namespace tactus
