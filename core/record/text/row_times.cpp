#include "core/record/text/row_times.h"

#include <deque>

#include "core/base/statistics.h"

namespace tactus::text {
namespace {

using Values = std::vector<double>;

/// Times that are rounded to the length of a step make some steps twice as long.
constexpr double longest_usual_steps = 2.5;

/// Packets overlap by a fraction of a second. A longer step back is a clock that was set, or another recording.
constexpr double longest_overlap_s = 2;

/// A host that has stalled catches up within this time. What it is still behind by then was lost.
constexpr double catching_up_s = 3;

/// The shortest decimal within the error that the times leave in a rate.
double simplest_rate(double rate_hz, double tolerance_hz) {
    for (int decimals = 0; decimals < 9; ++decimals) {
        const double rounded = std::round(rate_hz * std::pow(10, decimals)) / std::pow(10, decimals);
        if (rounded > 0 && std::abs(rounded - rate_hz) <= tolerance_hz) return rounded;
    }
    return rate_hz;
}

Values steps_of(const Values& times_s) {
    Values steps_s(times_s.size() - 1);
    for (size_t i = 0; i < steps_s.size(); ++i) steps_s[i] = times_s[i + 1] - times_s[i];
    return steps_s;
}

Values positive(Values steps_s) {
    std::erase_if(steps_s, [](double step_s) { return step_s <= 0; });
    return steps_s;
}

/// A time that is far from both of its neighbours, while they agree, has a damaged digit.
void mend_outliers(Values& times_s, double usual_s) {
    const double far_s = std::max(longest_overlap_s / 10, 10 * usual_s);
    for (size_t row = 1; row + 1 < times_s.size(); ++row) {
        const double around_s = times_s[row + 1] - times_s[row - 1];
        const double off_s = times_s[row] - times_s[row - 1];
        if (around_s >= 0 && around_s < far_s && (off_s < -far_s || off_s > around_s + far_s))
            times_s[row] = times_s[row - 1] + around_s / 2;
    }
}

/// Makes the time run on where it starts again, and returns those places.
std::vector<RowGap> join_restarts(Values& times_s, double usual_s, std::span<const size_t> restarts) {
    std::vector<RowGap> gaps;
    double added_s = 0;
    for (size_t row = 1; row < times_s.size(); ++row) {
        const double step_s = times_s[row] + added_s - times_s[row - 1];
        const bool is_announced = std::ranges::binary_search(restarts, row);
        if (step_s < -longest_overlap_s || (is_announced && step_s < 0)) {
            added_s += usual_s - step_s;
            gaps.push_back({row, 0});
        }
        times_s[row] += added_s;
    }
    return gaps;
}

/// Short steps come from repeats, bursts and overlaps. Bursts of very many rows show by the time between them.
bool are_rough(const Values& steps_s, double usual_s) {
    constexpr double short_steps = 0.3;
    constexpr size_t fewest_bursts = 5;
    constexpr double longest_between_bursts_s = 5;
    double within_s = 0;
    Values between_s;
    for (const double step_s : steps_s) {
        if (step_s <= longest_usual_steps * usual_s) within_s += step_s;
        if (step_s > longest_usual_steps * usual_s && step_s < longest_between_bursts_s) between_s.push_back(step_s);
    }
    const bool has_bursts =
        between_s.size() >= fewest_bursts && std::reduce(between_s.begin(), between_s.end()) > 3 * within_s;
    const auto too_short =
        std::ranges::count_if(steps_s, [&](double step_s) { return step_s < short_steps * usual_s; });
    return has_bursts || std::ranges::min(steps_s) < 0 || 200 * too_short > std::ssize(steps_s);
}

RowTiming time_regular_rows(const Values& steps_s, double usual_s) {
    const double longest_usual_s = longest_usual_steps * usual_s;
    Values usual = steps_s;
    std::erase_if(usual, [&](double step_s) { return step_s > longest_usual_s; });
    const double step_s = mean(usual);
    const double rounding_s = std::ranges::max(usual) - std::ranges::min(usual);
    const double span_s = step_s * static_cast<double>(usual.size());

    // Even steps may be multiples of an interval that was itself rounded, to six digits.
    constexpr double least_error = 2e-6;
    RowTiming timing{simplest_rate(1 / step_s, (std::min(rounding_s / span_s, 1e-3) + least_error) / step_s)};
    for (size_t i = 0; i < steps_s.size(); ++i) {
        if (steps_s[i] > longest_usual_s) timing.gaps.push_back({i + 1, steps_s[i] - 1 / timing.rate_hz});
    }
    return timing;
}

/// The step in which half of the time passes: from burst to burst, or a tick of a coarse clock. The few longest may be
/// gaps, and count for no more than the next.
double burst_step_s(const Values& steps_s) {
    constexpr size_t most_doubted = 4;
    Values sorted = positive(steps_s);
    std::ranges::sort(sorted);
    const double cap_s = sorted[sorted.size() - 1 - std::min(most_doubted, sorted.size() / 4)];
    for (double& step_s : sorted) step_s = std::min(step_s, cap_s);
    double left_s = std::reduce(sorted.begin(), sorted.end()) / 2;
    return *std::ranges::find_if(sorted, [&](double step_s) { return (left_s -= step_s) <= 0; });
}

/// The least of each `width` values from each row on.
Values minima_ahead(const Values& values, size_t width) {
    Values minima(values.size());
    std::deque<size_t> rising;
    for (size_t row = values.size(); row-- > 0;) {
        while (!rising.empty() && values[rising.back()] >= values[row]) rising.pop_back();
        rising.push_back(row);
        if (rising.front() >= row + width) rising.pop_front();
        minima[row] = values[rising.front()];
    }
    return minima;
}

/// A row is never stamped before it was sampled, so the least lateness is the true time. A gap is where that rises for
/// good.
std::vector<RowGap> lasting_shifts(const Values& times_s, double step_s, double burst_s) {
    const auto width = static_cast<size_t>(
        std::min(std::max(catching_up_s, 4 * burst_s) / step_s + 1, static_cast<double>(times_s.size())));
    Values late_s(times_s.size());
    for (size_t row = 0; row < late_s.size(); ++row) late_s[row] = times_s[row] - static_cast<double>(row) * step_s;
    const Values ahead_s = minima_ahead(late_s, width);
    Values wander_s{0};
    for (size_t row = width; row < late_s.size(); row += width)
        wander_s.push_back(std::abs(ahead_s[row] - ahead_s[row - width]));
    const double overlap_s = std::max(0.0, -std::ranges::min(steps_of(times_s)));
    const double least_gap_s =
        std::max({4 * median(wander_s), 0.9 * burst_s, longest_usual_steps * step_s, 2 * overlap_s});

    std::vector<RowGap> gaps;
    std::deque<std::pair<size_t, double>> behind;
    for (size_t row = 0; row < late_s.size(); ++row) {
        // Too near the end to tell a stall from a loss.
        const double margin = late_s.size() - row < width / 2 ? 3 : 1;
        if (row > 0 && times_s[row] - times_s[row - 1] > 1.5 * std::max(burst_s, least_gap_s / 2) &&
            ahead_s[row] - behind.front().second > margin * least_gap_s) {
            gaps.push_back({row, ahead_s[row] - behind.front().second});
            behind.clear();
        }
        while (!behind.empty() && behind.back().second >= late_s[row]) behind.pop_back();
        behind.emplace_back(row, late_s[row]);
        if (behind.front().first + width <= row) behind.pop_front();
    }
    return gaps;
}

struct Slope {
    double step_s;
    double error_s;
};

/// Through the rows that begin a burst or a tick, since those stand alike to the true time. Each stretch between gaps
/// has a line of its own, with the same slope.
Slope fit_step(const Values& times_s, const std::vector<RowGap>& gaps, double burst_s) {
    double by_rows = 0;
    double by_both = 0;
    double by_times = 0;
    double points = 0;
    for (size_t stretch = 0; stretch <= gaps.size(); ++stretch) {
        const size_t first = stretch == 0 ? 0 : gaps[stretch - 1].row;
        const size_t end = stretch == gaps.size() ? times_s.size() : gaps[stretch].row;
        double count = 0;
        double mean_row = 0;
        double mean_s = 0;
        for (size_t row = first + 1; row < end; ++row) {
            if (times_s[row] - times_s[row - 1] < burst_s / 2) continue;
            const double rows_off = static_cast<double>(row) - mean_row;
            const double time_off_s = times_s[row] - mean_s;
            mean_row += rows_off / ++count;
            mean_s += time_off_s / count;
            by_rows += rows_off * (static_cast<double>(row) - mean_row);
            by_both += rows_off * (times_s[row] - mean_s);
            by_times += time_off_s * (times_s[row] - mean_s);
        }
        points += count;
    }
    if (by_rows <= 0 || by_both <= 0)
        return {(times_s.back() - times_s[0]) / static_cast<double>(times_s.size() - 1), 0};
    const double step_s = by_both / by_rows;
    return {step_s, std::sqrt(std::max(by_times - step_s * by_both, 0.0) / std::max(points - 2, 1.0) / by_rows)};
}

RowTiming time_rough_rows(const Values& times_s, const Values& steps_s) {
    const double burst_s = burst_step_s(steps_s);

    // First without every long step, which errs little; then with the gaps that this shows.
    std::vector<RowGap> gaps;
    for (size_t i = 0; i < steps_s.size(); ++i) {
        if (steps_s[i] > std::max(3 * burst_s, longest_overlap_s / 10)) gaps.push_back({i + 1, 0});
    }
    Slope slope{};
    for (int round = 0; round < 2; ++round) {
        slope = fit_step(times_s, gaps, burst_s);
        if (slope.step_s <= 0) return {};
        gaps = lasting_shifts(times_s, slope.step_s, burst_s);
    }
    const double rate_hz = 1 / slope.step_s;
    return {simplest_rate(rate_hz, rate_hz * (std::min(3 * slope.error_s / slope.step_s, 1e-3) + 1e-4)), gaps, true};
}

}  // namespace

RowTiming time_rows(std::vector<double> times_s, std::span<const size_t> restarts) {
    const Values forward_s = times_s.size() < 2 ? Values() : positive(steps_of(times_s));
    if (forward_s.empty()) return {};
    const double usual_s = median(forward_s);
    mend_outliers(times_s, usual_s);
    const std::vector<RowGap> breaks = join_restarts(times_s, usual_s, restarts);
    const Values steps_s = steps_of(times_s);
    if (!(times_s.back() > times_s[0]) || !std::isfinite(times_s.back())) return {};
    const double mended_s = median(positive(steps_s));
    RowTiming timing =
        are_rough(steps_s, mended_s) ? time_rough_rows(times_s, steps_s) : time_regular_rows(steps_s, mended_s);
    timing.gaps.insert(timing.gaps.end(), breaks.begin(), breaks.end());
    std::ranges::stable_sort(timing.gaps, {}, &RowGap::row);
    return timing;
}

}  // namespace tactus::text
