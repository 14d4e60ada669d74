#include "core/sync/regulator.h"

#include <algorithm>
#include <utility>

namespace tactus {
namespace {

constexpr int64_t largest_step_us = 25'000;
constexpr int averaged_for_zero = 10;
constexpr int64_t largest_error_us = 75'000;
constexpr int most_clamped_in_a_row = 40;

/// The regulator has no drift of its own. What is shown is its offset's slope over about this long.
constexpr double drift_over_s = 20;

}  // namespace

bool Regulator::add(const Bounds& poll) {
    // The node's time must have moved as far as the host's between two requests, or one of them was held up.
    const int64_t lead_us = std::llround(1e6 * poll.lowest_s);
    const std::optional<int64_t> previous_us = std::exchange(previous_lead_us_, lead_us);
    if (!previous_us || std::abs(lead_us - *previous_us) > largest_step_us) return false;

    const int64_t offset_us = std::llround(1e6 * poll.middle_s());
    if (accepted_ < averaged_for_zero) {
        zero_us_ += offset_us;
        if (++accepted_ == averaged_for_zero) zero_us_ /= averaged_for_zero;
        node_s_ = poll.node_s;
    } else {
        regulate(offset_us, poll.node_s);
    }
    return true;
}

void Regulator::regulate(int64_t offset_us, double node_s) {
    const int64_t before_us = regulated_us();
    const int64_t error_us = offset_us - before_us;
    error_sum_us_ += std::clamp(error_us, -largest_error_us, largest_error_us);
    const double elapsed_s = std::clamp(node_s - std::exchange(node_s_, node_s), 0.0, drift_over_s);
    drift_ += (1e-6 * static_cast<double>(regulated_us() - before_us) - drift_ * elapsed_s) / drift_over_s;
    clamped_in_a_row_ = std::abs(error_us) > largest_error_us ? clamped_in_a_row_ + 1 : 0;
    if (clamped_in_a_row_ > most_clamped_in_a_row) restart();
}

std::optional<OffsetLine> Regulator::line() const {
    if (accepted_ < averaged_for_zero) return std::nullopt;
    return OffsetLine{node_s_, 1e-6 * static_cast<double>(regulated_us())};
}

}  // namespace tactus
