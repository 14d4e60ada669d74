#include "core/sync/tick_unwrapper.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace tactus {
namespace {

/// Allows for a host clock with coarse steps.
constexpr double margin_s = 0.04;

/// After a longer silence a restart cannot be told from drift, so the offset must be where a crystal would leave it.
constexpr double longest_wait_s = 4;
constexpr double crystal_drift = 2e-4;

/// A stamp that comes unasked may have been held up for this long, or be this much less late than the one before.
constexpr double longest_stall_s = 10;
constexpr double longest_catching_up_s = 0.5;

/// Past this such a stream has had a gap, whose length is only a guess.
constexpr double longest_skip_s = 2.5;

bool agree(const Bounds& known, const Bounds& next, double slack_s) {
    if (next.is_two_way()) {
        return next.lowest_s <= known.highest_s + slack_s + margin_s &&
               next.highest_s >= known.lowest_s - slack_s - margin_s;
    }
    const double later_s = next.highest_s - known.highest_s;
    return later_s > -longest_catching_up_s && later_s < longest_stall_s &&
           std::abs(next.node_s - known.node_s) < longest_skip_s;
}

}  // namespace

double TickUnwrapper::unwrapped(int64_t ticks, double host_s, const std::optional<Run>& run) const {
    const double time_s =
        (static_cast<double>(ticks) + static_cast<double>(run ? run->wrapped_ticks : 0)) * scale_.tick_s;
    if (!run || scale_.wrap_ticks == 0) return time_s;
    const double wrap_s = static_cast<double>(scale_.wrap_ticks) * scale_.tick_s;
    return time_s + wrap_s * std::round((host_s - run->known.middle_s() - time_s) / wrap_s);
}

Bounds TickUnwrapper::bounds_in(const std::optional<Run>& run, const Poll& poll) const {
    const double time_s = unwrapped(poll.ticks, poll.received_s, run);
    const double earliest_s = poll.sent_s.value_or(-std::numeric_limits<double>::infinity()) - scale_.tick_s;
    return {time_s, earliest_s - time_s, poll.received_s - time_s};
}

std::optional<Bounds> TickUnwrapper::extend(std::optional<Run>& run, const Poll& poll) const {
    if (!run || run->known.is_two_way() != poll.sent_s.has_value()) return std::nullopt;
    const Bounds next = bounds_in(run, poll);
    const double waited_s = std::abs(poll.received_s - run->received_s);
    const double slack_s = waited_s * (waited_s < longest_wait_s ? steepest_drift : crystal_drift);
    if (!agree(run->known, next, std::min(slack_s, longest_wait_s * steepest_drift))) return std::nullopt;
    Bounds& known = run->known;
    known = {next.node_s, std::max(next.lowest_s, known.lowest_s - slack_s),
             std::min(next.highest_s, known.highest_s + slack_s)};
    if (known.lowest_s > known.highest_s) known = next;
    run->received_s = poll.received_s;
    return next;
}

/// Where no wrap was declared, a count that falls by a power of two has wrapped.
std::optional<Bounds> TickUnwrapper::extend_past_wrap(const Poll& poll) {
    if (!run_ || scale_.wrap_ticks != 0 || !poll.sent_s) return std::nullopt;
    const double fall_s = bounds_in(run_, poll).middle_s() - run_->known.middle_s();
    if (fall_s < longest_wait_s) return std::nullopt;
    const long bits = std::lround(std::log2(fall_s / scale_.tick_s));
    if (bits < 8 || bits > 32) return std::nullopt;
    std::optional<Run> wrapped = run_;
    wrapped->wrapped_ticks += int64_t{1} << bits;
    const std::optional<Bounds> bounds = extend(wrapped, poll);
    if (bounds) run_ = wrapped;
    return bounds;
}

TickUnwrapper::Step TickUnwrapper::add(const Poll& poll) {
    const Bounds alone = bounds_in(std::nullopt, poll);
    if (poll.sent_s > poll.received_s) return {Verdict::useless, alone};
    std::optional<Run> doubted = std::exchange(doubted_, std::nullopt);
    if (const auto bounds = extend(run_, poll)) return {Verdict::continues, *bounds};
    if (const auto bounds = extend_past_wrap(poll)) return {Verdict::continues, *bounds};
    if (const auto bounds = extend(doubted, poll)) {
        run_ = doubted;
        return {Verdict::restarts, *bounds};
    }
    const bool is_first = !run_ || run_->known.is_two_way() != alone.is_two_way();
    (is_first ? run_ : doubted_) = Run{alone, poll.received_s};
    return {is_first ? Verdict::restarts : Verdict::doubted, alone};
}

}  // namespace tactus
