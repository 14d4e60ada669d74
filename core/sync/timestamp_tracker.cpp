#include "core/sync/timestamp_tracker.h"

#include <cmath>
#include <utility>

namespace tactus {
namespace {

/// A larger jump is a restart of the device's clock. A Polar H10's stamps step back by a few hundred milliseconds.
constexpr double longest_loss_s = 10;
constexpr double longest_step_back_s = 2;

constexpr double least_evidence_s = 1;

/// In packets. The second is for each packet lost, since the rate may be that far from its nominal value.
constexpr double on_time = 0.15;
constexpr double rate_error = 0.05;

/// After so many odd stamps in a row, it is the clock that has moved.
constexpr int most_doubted = 3;

}  // namespace

int64_t TimestampTracker::advance(double stamp_s, int64_t received) {
    if (!last_s_ || received == 0) {
        last_s_ = stamp_s;
        return 0;
    }
    const double packet_s = static_cast<double>(received) / rate_hz_;
    const double late_s = std::remainder(stamp_s - *last_s_ - packet_s, wrap_s_);
    const double late_packets = late_s / packet_s;
    const double whole = std::round(late_packets);
    int64_t missing = 0;
    if (late_s > longest_loss_s || late_s < -longest_step_back_s) {
        missing = 1;
    } else if (std::abs(late_packets) < on_time) {
        followed_s_ += packet_s + late_s;
        followed_samples_ += static_cast<double>(received);
        if (followed_s_ >= least_evidence_s) rate_hz_ = followed_samples_ / followed_s_;
    } else if (std::abs(late_s - stepped_back_s_) < on_time * packet_s) {
        stepped_back_s_ = 0;
    } else if (whole >= 1 && std::abs(late_packets - whole) < on_time + rate_error * whole) {
        // Packets are lost whole, which makes the count exact even while the rate is known only roughly.
        missing = std::llround(whole) * received;
    } else if (doubted_ < most_doubted) {
        pass(received);
        return 0;
    } else if (whole >= 1) {
        missing = std::llround(late_s * rate_hz_);
    } else {
        stepped_back_s_ -= late_s;
    }
    last_s_ = stamp_s;
    doubted_ = 0;
    return missing;
}

void TimestampTracker::pass(int64_t received) {
    if (last_s_) *last_s_ += static_cast<double>(received) / rate_hz_;
    ++doubted_;
}

}  // namespace tactus
