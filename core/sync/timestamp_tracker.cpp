#include "core/sync/timestamp_tracker.h"

#include <cmath>
#include <utility>

namespace tactus {
namespace {

constexpr double longest_loss_s = 10;
constexpr double least_evidence_s = 1;

}  // namespace

int64_t TimestampTracker::advance(double stamp_s, int64_t received) {
    const std::optional<double> last_s = std::exchange(last_s_, stamp_s);
    if (!last_s || received == 0) return 0;
    const double step_s = stamp_s - *last_s + (stamp_s < *last_s ? wrap_s_ : 0);
    const double surplus = step_s * rate_hz_ / static_cast<double>(received) - 1;
    if (step_s > longest_loss_s || surplus < -0.5) return 1;

    // Packets are lost whole, which makes the count exact even while the rate is known only roughly.
    if (surplus > 0.5) return std::llround(surplus) * received;
    if (std::abs(surplus) < 0.15) {
        followed_s_ += step_s;
        followed_samples_ += static_cast<double>(received);
        if (followed_s_ >= least_evidence_s) rate_hz_ = followed_samples_ / followed_s_;
    }
    return 0;
}

}  // namespace tactus
