#include "device/protocol/text/clock_column.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr size_t fewest_steps = 12;

/// A sketch that is paced by its serial line slows down a little when its numbers get longer.
constexpr double steadiest_thirds = 1.25;

/// Of so many steps, a tenth must rise: millis() at 10 kHz. A counter of four bits wraps in one of 16.
constexpr int steps_a_check = 256;
constexpr int fewest_rises = steps_a_check / 10;
constexpr int most_falls = steps_a_check / 12;

/// A longer jump is a damaged number or a restart.
constexpr double most_lost_lines = 2500;

std::vector<double> steps_in(std::span<const double> values) {
    std::vector<double> steps;
    for (size_t i = 1; i < values.size(); ++i) steps.push_back(values[i] - values[i - 1]);
    return steps;
}

}  // namespace

bool ClockColumn::may_be(std::span<const double> values) {
    const auto falls =
        std::ranges::count_if(steps_in(values), [](double step) { return step < 0 || std::isnan(step); });
    return falls <= 1 + std::ssize(values) * most_falls / steps_a_check;
}

std::optional<ClockColumn> ClockColumn::from(std::span<const double> values) {
    std::vector<double> steps = steps_in(values);
    std::erase_if(steps, [](double step) { return step < 0 || std::isnan(step); });
    if (steps.size() < fewest_steps || !may_be(values)) return std::nullopt;

    // A pause or a loss among the first lines must not decide.
    std::vector<double> sorted = steps;
    const double longest_usual = quantile_in_place(sorted, 0.9);
    const double shortest_usual = quantile_in_place(sorted, 0.1);
    for (double& step : steps) step = std::min(step, longest_usual);
    const size_t third = steps.size() / 3;
    const auto pace_from = [&](size_t first) { return mean(std::span(steps).subspan(first, third)); };
    const auto [slowest, fastest] = std::minmax({pace_from(0), pace_from(third), pace_from(2 * third)});
    if (slowest <= 0 || fastest > steadiest_thirds * slowest) return std::nullopt;

    // A clock that counts whole ticks gives one more now and then, even if it has not yet.
    const double tick = std::ranges::all_of(steps, [](double step) { return step == std::round(step); }) ? 1 : 0;
    return ClockColumn(mean(steps), mean(steps) / 2 + std::max(tick, longest_usual - shortest_usual));
}

int64_t ClockColumn::lines_lost_in(double step, int64_t lines) const {
    const double surplus = step - static_cast<double>(lines) * usual_step_;
    if (std::isnan(surplus) || surplus <= tolerance_) return 0;
    return surplus > most_lost_lines * usual_step_ ? 1 : std::llround(surplus / usual_step_);
}

bool ClockColumn::is_regular(double step) const {
    return step >= std::floor(usual_step_ / 2) && step >= usual_step_ - tolerance_;
}

bool ClockColumn::follow(double step) {
    if (std::abs(step - usual_step_) <= tolerance_) usual_step_ += (step - usual_step_) / steps_a_check;
    rises_ += step > 0;
    falls_ += step < 0;
    if (falls_ > most_falls) return false;
    if (++steps_ < steps_a_check) return true;
    const bool has_risen = rises_ >= fewest_rises;
    steps_ = rises_ = falls_ = 0;
    return has_risen && usual_step_ > 0;
}

}  // namespace tactus
