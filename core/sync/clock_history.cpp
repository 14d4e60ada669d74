#include "core/sync/clock_history.h"

namespace tactus {
namespace {

NodeClock clock_with(ClockSetup setup, SyncMethod method) {
    setup.method = method;
    return NodeClock(std::move(setup));
}

}  // namespace

void OffsetLogger::add(const ClockReading& reading, double utc_s) {
    if (reading.state == ClockState::doubted) return;
    const bool is_two_way = reading.bounds.is_two_way();
    if (std::exchange(is_two_way_, is_two_way) != is_two_way) {
        *this = {};
        is_two_way_ = is_two_way;
    }
    if (reading.state == ClockState::restarted) averaging_.restart();
    averaging_.add(reading.bounds);
    if (const auto average = averaging_.new_average()) {
        entries_.push_back(
            {utc_s, static_cast<int32_t>(average->offset_us), static_cast<int32_t>(average->difference_us)});
    }
}

ClockHistory::ClockHistory(const ClockSetup& setup)
    : setup_(setup),
      clocks_{clock_with(setup, SyncMethod::envelope), clock_with(setup, SyncMethod::regulator),
              clock_with(setup, SyncMethod::averaging)} {}

void ClockHistory::add(const Poll& poll, double utc_s) {
    // The arrivals that stood in until the first answer are of no interest after it.
    if (poll.sent_s && !std::exchange(is_polled_, true)) {
        points_.clear();
        shown_s_ = 0;
    }
    Point point{poll.received_s, NAN, static_cast<float>(1e3 * (poll.received_s - poll.sent_s.value_or(NAN)))};
    for (size_t method = 0; method < (is_polled_ ? clocks_.size() : 1); ++method) {
        const ClockReading reading = clocks_[method].add(poll);
        const bool is_doubted = reading.state == ClockState::doubted;
        if (method == 0 && !is_doubted) {
            logger_.add(reading, utc_s);
            restarts_ += reading.state == ClockState::restarted;
            if (points_.empty() || reading.state == ClockState::restarted) base_s_ = reading.offset_s - shown_s_;
            shown_s_ = reading.offset_s - base_s_;
            point.raw_offset_ms = static_cast<float>(1e3 * (reading.bounds.middle_s() - base_s_));
        }
        point.estimates[method] = {is_doubted ? NAN : static_cast<float>(1e3 * (reading.offset_s - base_s_)),
                                   static_cast<float>(reading.drift_ppm.value_or(NAN)),
                                   static_cast<float>(1e3 * reading.error_s.value_or(NAN)), reading.accepted,
                                   reading.state};
    }
    if (points_.empty()) first_s_ = point.time_s;
    point.time_s = std::max(point.time_s, points_.empty() ? first_s_ : points_.back().time_s);
    points_.push_back(point);
    if (points_.size() > most_points) points_.pop_front();
}

}  // namespace tactus
