#include "core/sync/line_fit.h"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>
#include <vector>

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Bounds within about this of the nearest have a say in the drift. The nearest alone would be a noisier guide.
constexpr double softness_s = 0.0003;

/// How much narrower than the fastest trip the corridor may be before the clock counts as having bent.
constexpr double narrowing_s = 0.0015;

/// A shorter segment says little about a crystal's drift.
constexpr double short_segment_s = 15;
constexpr size_t fewest_for_a_drift = 4;

/// The few smallest values of a series.
class Least {
public:
    void add(double value) {
        if (value >= values_.back()) return;
        values_.back() = value;
        for (size_t i = values_.size() - 1; i > 0 && values_[i] < values_[i - 1]; --i)
            std::swap(values_[i], values_[i - 1]);
    }

    double least() const { return values_[0]; }

    /// The more thinly the values lie near the least, the further that is from their true limit.
    double limit() const { return least() - 0.4 * thinness(); }
    double thinness() const { return *std::find_if(values_.rbegin(), values_.rend(), is_finite) - values_[0]; }

private:
    static bool is_finite(double value) { return std::isfinite(value); }

    std::array<double, 5> values_{infinity, infinity, infinity, infinity, infinity};
};

double above(const Bounds& poll, const OffsetLine& line) {
    return poll.highest_s - line.at(poll.node_s);
}

double below(const Bounds& poll, const OffsetLine& line) {
    return line.at(poll.node_s) - poll.lowest_s;
}

struct Contact {
    double time_s = 0;
    double variance = 0;
};

/// When the bounds of one side come close to a line.
Contact contact(std::span<const Bounds> polls, const OffsetLine& line, auto distance) {
    double nearest_s = infinity;
    for (const Bounds& poll : polls) nearest_s = std::min(nearest_s, distance(poll, line));
    double total = 0;
    double moment = 0;
    double squares = 0;
    for (const Bounds& poll : polls) {
        const double further = (distance(poll, line) - nearest_s) / softness_s;
        if (further > 10) continue;
        const double weight = std::exp(-further);
        const double time_s = poll.node_s - line.node_s;
        total += weight;
        moment += weight * time_s;
        squares += weight * time_s * time_s;
    }
    return {moment / total, squares / total - std::pow(moment / total, 2)};
}

/// The corridor is widest where both sides touch it at the same time, on average. With one side only, the line that
/// is nearest to all of it touches in the middle.
double widest_drift(std::span<const Bounds> polls, OffsetLine line) {
    const double span_s = polls.back().node_s - polls.front().node_s;
    double lowest = -2 * steepest_drift;
    double highest = 2 * steepest_drift;
    for (int step = 0; step < 40; ++step) {
        const Contact upper = contact(polls, line, above);
        const Contact lower = polls[0].is_two_way() ? contact(polls, line, below) : Contact{-span_s / 2};
        (upper.time_s < lower.time_s ? lowest : highest) = line.drift;
        double next = line.drift + softness_s * (lower.time_s - upper.time_s) / (upper.variance + lower.variance);
        if (!(next >= lowest && next <= highest)) next = (lowest + highest) / 2;
        if (std::abs(next - std::exchange(line.drift, next)) * span_s < 0.02 * softness_s) break;
    }
    return line.drift;
}

/// A delay can only be too long, so the offset lies midway between the nearest bounds. However the line lies, those
/// are at least the fastest trip apart, unless the clock has bent.
LineFit corridor(std::span<const Bounds> polls, double tick_s, double drift) {
    OffsetLine line{polls.back().node_s, polls.back().middle_s(), drift};
    Least upper;
    Least lower;
    Least trip;
    for (const Bounds& poll : polls) {
        upper.add(above(poll, line));
        lower.add(below(poll, line));
        trip.add(poll.highest_s - poll.lowest_s - tick_s);
    }
    const double width_s = upper.least() + lower.least();
    const double shift_s = (upper.limit() - lower.limit()) / 2;
    const double narrowed_s = trip.least() - width_s;
    line.offset_s += shift_s;
    const double thinness_s = polls.size() < fewest_for_a_drift ? width_s : upper.thinness() + lower.thinness();
    return {line, thinness_s + std::max(narrowed_s, 0.0), narrowed_s < narrowing_s + trip.thinness(),
            Room{lower.least() + shift_s, upper.least() - shift_s}};
}

/// Arrivals alone: the line rests on the earliest. That it is late by the fastest trip cannot be seen.
LineFit earliest_arrivals(std::span<const Bounds> polls, double drift) {
    OffsetLine line{polls.back().node_s, polls.back().highest_s, drift};
    std::array<Least, 2> halves;
    Least all;
    for (size_t i = 0; i < polls.size(); ++i) {
        halves[2 * i / polls.size()].add(above(polls[i], line));
        all.add(above(polls[i], line));
    }
    line.offset_s += all.least();
    const double tilt_s = polls.size() > 1 ? std::abs(halves[0].least() - halves[1].least()) : 0;
    return {line, all.thinness() + tilt_s, tilt_s < 0.01 + all.thinness(), Room{0, 0}};
}

/// Whether the host's latest times all lie on the steps of a coarse system timer. They are then too early as often as
/// too late, and the fastest trips are an illusion.
bool host_clock_is_coarse(std::span<const Bounds> polls, double tick_s) {
    const auto latest = polls.last(std::min<size_t>(polls.size(), 16));
    return latest.size() >= 6 && std::ranges::any_of(std::array{0.015625, 0.016, 0.01}, [&](double step_s) {
               const auto is_off = [&](double span_s) { return std::abs(std::remainder(span_s, step_s)) > 0.0011; };
               size_t misses = 0;
               for (size_t i = 1; i < latest.size(); ++i) {
                   const Bounds& poll = latest[i];
                   misses += is_off(poll.highest_s - poll.lowest_s - tick_s) ||
                             is_off(poll.node_s + poll.lowest_s - latest[i - 1].node_s - latest[i - 1].lowest_s);
               }
               return 5 * misses < 2 * latest.size();
           });
}

/// Least squares through the middles of the trips of the usual length. The latest must not stray from it.
LineFit middles(std::span<const Bounds> all, double drift, bool keeps_drift) {
    std::vector<double> trips;
    trips.reserve(all.size());
    for (const Bounds& poll : all) trips.push_back(poll.highest_s - poll.lowest_s);
    const double usual_s = quantile_in_place(trips, 0.5);
    std::vector<Bounds> polls;
    std::ranges::copy_if(all, std::back_inserter(polls), [&](const Bounds& poll) {
        return std::abs(poll.highest_s - poll.lowest_s - usual_s) < 0.002;
    });

    const auto count = static_cast<double>(polls.size());
    OffsetLine line{.drift = drift};
    for (const Bounds& poll : polls) {
        line.node_s += poll.node_s / count;
        line.offset_s += poll.middle_s() / count;
    }
    const auto residual = [&](const Bounds& poll) { return poll.middle_s() - line.at(poll.node_s); };
    double moment = 0;
    double squares = 0;
    for (const Bounds& poll : polls) {
        moment += (poll.node_s - line.node_s) * residual(poll);
        squares += std::pow(poll.node_s - line.node_s, 2);
    }
    if (!keeps_drift && squares > 0) line.drift += moment / squares;

    double jitter = 0;
    for (size_t i = 1; i < polls.size(); ++i) jitter += std::pow(residual(polls[i]) - residual(polls[i - 1]), 2);
    const double noise_s = std::sqrt(jitter / (2 * count));
    bool is_straight = true;
    double stray_s = 0;
    for (size_t taken = 1; 2 * taken <= polls.size(); ++taken) {
        stray_s += std::clamp(residual(polls[polls.size() - taken]), -2 * noise_s - 0.001, 2 * noise_s + 0.001);
        const auto many = static_cast<double>(taken);
        is_straight &= taken < 3 || std::abs(stray_s) < 0.0005 * many + 3.5 * noise_s * std::sqrt(many);
    }
    const double end_s = all.back().node_s;
    return {{end_s, line.at(end_s), line.drift}, 4 * noise_s / std::sqrt(count), is_straight, std::nullopt};
}

}  // namespace

LineFit fit_line(std::span<const Bounds> polls, double tick_s, double drift) {
    const bool is_two_way = polls[0].is_two_way();
    const bool is_coarse = is_two_way && host_clock_is_coarse(polls, tick_s);
    const auto fit = [&](bool keeps_drift) {
        if (is_coarse) return middles(polls, drift, keeps_drift);
        const double chosen = keeps_drift ? drift : widest_drift(polls, {polls.back().node_s, 0, drift});
        return is_two_way ? corridor(polls, tick_s, chosen) : earliest_arrivals(polls, chosen);
    };
    const double span_s = polls.back().node_s - polls.front().node_s;
    if (polls.size() < fewest_for_a_drift || span_s < 0.5) return fit(true);
    const LineFit best = fit(false);
    const bool within_noise = std::abs(best.line.drift - drift) * span_s < best.error_s / 2;
    if (span_s > short_segment_s || !within_noise) return best;
    const LineFit kept = fit(true);
    return kept.is_straight ? kept : best;
}

}  // namespace tactus
