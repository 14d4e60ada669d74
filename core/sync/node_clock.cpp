#include "core/sync/node_clock.h"

#include <algorithm>

#include "core/sync/averaging.h"
#include "core/sync/envelope.h"

namespace tactus {
namespace {

constexpr double settling_s = 3;

/// The papers' methods have no error of their own. It is judged by how the last polls lie around their estimate.
constexpr double polls_judged = 32;

}  // namespace

SyncMethod sync_method_named(std::string_view name) {
    const auto* found = std::ranges::find(sync_method_names, name);
    return found == sync_method_names.end() ? SyncMethod::envelope
                                            : static_cast<SyncMethod>(found - sync_method_names.begin());
}

std::string_view clock_state_name(ClockState state) {
    constexpr std::array<std::string_view, 5> names{"settling", "locked", "by arrival", "doubted", "restarted"};
    return names[static_cast<size_t>(state)];
}

void NodeClock::start_over(bool is_two_way) {
    lag_of_estimate_s_ = scatter_s_ = 0;
    if (std::exchange(is_two_way_, is_two_way) == is_two_way && estimator_) return estimator_->restart();
    if (!is_two_way || setup_.method == SyncMethod::envelope) {
        estimator_ = std::make_unique<Envelope>(setup_.scale.tick_s);
    } else if (setup_.method == SyncMethod::regulator) {
        estimator_ = std::make_unique<Regulator>(setup_.ki);
    } else {
        estimator_ = std::make_unique<Averaging>();
    }
}

ClockReading NodeClock::add(const Poll& poll) {
    using Verdict = TickUnwrapper::Verdict;
    const auto [verdict, bounds] = follower_.add(poll);
    ClockReading reading{.state = ClockState::doubted, .bounds = bounds, .offset_s = bounds.middle_s()};
    is_trusted_ = verdict == Verdict::continues || verdict == Verdict::restarts;
    if (!is_trusted_) return reading;

    const bool restarts = verdict == Verdict::restarts && estimator_ && is_two_way_ == bounds.is_two_way();
    if (verdict == Verdict::restarts) {
        start_over(bounds.is_two_way());
        started_s_ = poll.received_s;
    }
    reading.accepted = estimator_->add(bounds);
    const std::optional<OffsetLine> line = estimator_->line();
    if (line || reading.accepted || verdict == Verdict::restarts) {
        line_ = line.value_or(OffsetLine{bounds.node_s, bounds.middle_s()});
    }
    reading.offset_s = line_.at(bounds.node_s);
    if (line && reading.accepted) {
        const double off_s = bounds.middle_s() - reading.offset_s;
        lag_of_estimate_s_ += (off_s - lag_of_estimate_s_) / polls_judged;
        scatter_s_ += (std::abs(off_s - lag_of_estimate_s_) - scatter_s_) / polls_judged;
    }

    reading.state = restarts ? ClockState::restarted : ClockState::settling;
    if (!line || poll.received_s - started_s_ < settling_s) return reading;
    reading.state = is_two_way_ ? ClockState::locked : ClockState::by_arrival;
    reading.drift_ppm = 1e6 * estimator_->drift();
    reading.error_s = estimator_->error_s().value_or(std::abs(lag_of_estimate_s_) + scatter_s_ / 2);
    return reading;
}

std::optional<double> NodeClock::host_s(int64_t ticks, double near_s) const {
    if (!is_trusted_) return std::nullopt;
    const double node_s = follower_.node_s(ticks, near_s);
    return node_s + line_.at(node_s) - setup_.lag_s;
}

}  // namespace tactus
