#include "core/sync/offline_clock.h"

#include "core/sync/envelope.h"
#include "core/sync/stream_clock.h"

namespace tactus {
namespace {

/// Halves a run until each segment is straight.
void fit_segments(std::span<const Bounds> polls, double tick_s, double drift,
                  std::vector<std::pair<double, OffsetLine>>& out) {
    const double span_s = polls.back().node_s - polls.front().node_s;
    const bool can_halve = polls.size() >= 2 * fewest_in_a_segment;
    if (span_s <= longest_segment_s(polls[0]) || !can_halve) {
        const LineFit fit = fit_line(polls, tick_s, drift);
        if (fit.is_straight || !can_halve) {
            out.emplace_back(polls.front().node_s, fit.line);
            return;
        }
        drift = fit.line.drift;
    }
    fit_segments(polls.first(polls.size() / 2), tick_s, drift, out);
    fit_segments(polls.subspan(polls.size() / 2), tick_s, out.back().second.drift, out);
}

bool are_in_step(const Curve::Knot& earlier, const Curve::Knot& later, double rate_hz) {
    const double expected_s = (later.x - earlier.x) / rate_hz;
    return std::abs(later.y - earlier.y - expected_s) < 0.03 + 2 * steepest_drift * expected_s;
}

}  // namespace

OfflineClock::OfflineClock(ClockSetup setup, std::span<const Poll> polls) : setup_(std::move(setup)) {
    using Verdict = TickUnwrapper::Verdict;

    // A node's stamps stand in for polls until the first is answered. With hindsight the polls reach back over those.
    const bool is_polled = std::ranges::any_of(polls, [](const Poll& poll) { return poll.sent_s.has_value(); });
    TickUnwrapper follower(setup_.scale);
    std::vector<Bounds> run;
    double first_received_s = 0;
    for (const Poll& poll : polls) {
        if (poll.sent_s.has_value() != is_polled) continue;
        const auto [verdict, bounds] = follower.add(poll);
        if (verdict == Verdict::restarts) {
            close_run(std::exchange(run, {}), std::exchange(first_received_s, poll.received_s));
        }
        if (verdict == Verdict::restarts || verdict == Verdict::continues) run.push_back(bounds);
    }
    close_run(std::move(run), first_received_s);
}

/// Each line is surest away from its ends, so it is followed through its middle half, and joined to the next from
/// there.
void OfflineClock::close_run(std::vector<Bounds> polls, double first_received_s) {
    if (polls.empty()) return;
    std::ranges::stable_sort(polls, {}, &Bounds::node_s);
    std::vector<std::pair<double, OffsetLine>> segments;
    fit_segments(polls, setup_.scale.tick_s, drift_, segments);
    drift_ = segments.back().second.drift;
    Curve host_times(1 + drift_);
    for (size_t i = 0; i < segments.size(); ++i) {
        const auto& [start_s, line] = segments[i];
        for (const double share : {i == 0 ? 0 : 0.25, i + 1 == segments.size() ? 1 : 0.75}) {
            const double node_s = std::lerp(start_s, line.node_s, share);
            host_times.add({node_s, node_s + line.at(node_s)});
        }
    }
    runs_.push_back({first_received_s, std::move(host_times)});
}

std::optional<double> OfflineClock::host_s_in(const Run& run, int64_t ticks, double arrived_s) const {
    const TickScale& scale = setup_.scale;
    double node_s = static_cast<double>(ticks) * scale.tick_s;
    if (const double wrap_s = static_cast<double>(scale.wrap_ticks) * scale.tick_s; wrap_s > 0) {
        node_s += wrap_s * std::round((run.host_times.where(arrived_s) - node_s) / wrap_s);
    }
    const double time_s = run.host_times.at(node_s);
    return is_credible(time_s, arrived_s) ? std::optional(time_s) : std::nullopt;
}

/// Around a restart a stamp may belong to either run. The one that has it arrive sooner is right.
std::optional<double> OfflineClock::host_s(int64_t ticks, double arrived_s) const {
    constexpr double noticed_within_s = 2;
    const auto next = std::ranges::upper_bound(runs_, arrived_s, {}, &Run::first_received_s);
    std::optional<double> best_s;
    if (next != runs_.begin()) best_s = host_s_in(next[-1], ticks, arrived_s);
    if (next != runs_.end() && (next == runs_.begin() || next->first_received_s - arrived_s < noticed_within_s)) {
        const std::optional<double> later_s = host_s_in(*next, ticks, arrived_s);
        if (later_s && (!best_s || std::abs(arrived_s - *later_s) < std::abs(arrived_s - *best_s))) best_s = later_s;
    }
    return best_s ? std::optional(*best_s - setup_.lag_s) : std::nullopt;
}

std::optional<Curve> OfflineClock::sample_times(std::span<const ArrivedStamp> stamps, double rate_hz) const {
    std::vector<Curve::Knot> knots;
    for (const ArrivedStamp& stamp : stamps) {
        if (const auto time_s = host_s(stamp.ticks, stamp.arrived_s))
            knots.push_back({static_cast<double>(stamp.sample), *time_s});
    }

    // A damaged stamp is in step with neither neighbour.
    Curve times(1 / rate_hz);
    for (size_t i = 0; i < knots.size(); ++i) {
        const bool is_sound = knots.size() == 1 || (i > 0 && are_in_step(knots[i - 1], knots[i], rate_hz)) ||
                              (i + 1 < knots.size() && are_in_step(knots[i], knots[i + 1], rate_hz));
        if (is_sound) times.add(knots[i]);
    }
    if (2 * times.knots().size() <= stamps.size()) return std::nullopt;
    return times;
}

}  // namespace tactus
