#include "core/sync/envelope.h"

#include <algorithm>

namespace tactus {
namespace {

constexpr size_t most_polls = 4096;

/// Seconds of correction a second, beyond the drift: 1.25 ms from one poll to the next.
constexpr double steering = 0.005;

/// A trip that is this much slower than the fastest shows as rejected.
constexpr double held_up_s = 0.05;

}  // namespace

bool Envelope::add(const Bounds& poll) {
    polls_.insert(std::ranges::upper_bound(polls_, poll.node_s, {}, &Bounds::node_s), poll);
    const double expected_s = fit_.line.at(poll.node_s);
    const std::optional<Room>& room = fit_.room;
    const bool is_nearest =
        room && (poll.highest_s - expected_s < room->above_s || expected_s - poll.lowest_s < room->below_s);

    // Other polls hardly move the line, and fitting it for each would cost more the longer the segment.
    if (is_nearest || ++since_fit_ * (room ? 24 : 128) >= polls_.size()) refit();
    steer(poll);
    const double delay_s = poll.highest_s - (poll.is_two_way() ? poll.lowest_s : line_->offset_s);
    return delay_s < held_up_s + (room ? room->above_s + room->below_s : held_up_s);
}

void Envelope::refit() {
    since_fit_ = 0;
    const auto keep_last = [&](size_t count) {
        polls_.erase(polls_.begin(), polls_.end() - std::min(std::ssize(polls_), static_cast<ptrdiff_t>(count)));
    };
    const double oldest_s = polls_.back().node_s - longest_segment_s(polls_.back());
    keep_last(
        std::min<size_t>(most_polls, polls_.end() - std::ranges::lower_bound(polls_, oldest_s, {}, &Bounds::node_s)));
    for (fit_ = fit_line(polls_, tick_s_, fit_.line.drift); !fit_.is_straight && polls_.size() > fewest_in_a_segment;
         fit_ = fit_line(polls_, tick_s_, fit_.line.drift)) {
        keep_last(std::max(fewest_in_a_segment, polls_.size() * 7 / 10));
    }
}

/// The fit jumps whenever a faster trip comes. What is handed out follows it gently, unless the poll rules that out.
void Envelope::steer(const Bounds& poll) {
    OffsetLine next{poll.node_s, fit_.line.at(poll.node_s), fit_.line.drift};
    if (line_ && ++since_restart_ > fewest_in_a_segment) {
        const double expected_s = line_->at(poll.node_s);
        const double limit_s = steering * std::abs(poll.node_s - line_->node_s);
        const double steered_s = std::clamp(next.offset_s, expected_s - limit_s, expected_s + limit_s);
        if (std::abs(steered_s - next.offset_s) < held_up_s) next.offset_s = steered_s;
    }
    line_ = next;
}

void Envelope::restart() {
    polls_.clear();
    line_.reset();
    since_restart_ = 0;
}

std::optional<double> Envelope::error_s() const {
    if (!line_) return std::nullopt;
    return fit_.error_s + std::abs(line_->offset_s - fit_.line.at(line_->node_s));
}

}  // namespace tactus
