#include "core/sync/averaging.h"

#include <algorithm>
#include <bit>

namespace tactus {
namespace {

constexpr int64_t period = 1024;

/// How many cycles the latest average covers, which is also how many the next one is away.
int64_t covered(int64_t cycles) {
    return std::min(period, static_cast<int64_t>(std::bit_floor(static_cast<uint64_t>(cycles))));
}

}  // namespace

bool Averaging::add(const Bounds& poll) {
    const int64_t offset_us = std::llround(1e6 * poll.middle_s());
    if (++cycles_ == 1) {
        first_us_ = average_.offset_us = offset_us;
        first_node_s_ = poll.node_s;
    }
    node_s_ = poll.node_s;
    sum_us_ += offset_us - first_us_;
    if (cycles_ % covered(cycles_) == 0) {
        const int64_t mean_us = first_us_ + (sum_us_ >> std::countr_zero(static_cast<uint64_t>(covered(cycles_))));
        average_ = {mean_us, mean_us - average_.offset_us};
        if (cycles_ >= period) sum_us_ = 0;
    }
    return true;
}

std::optional<Averaging::Average> Averaging::new_average() const {
    return cycles_ > 0 && cycles_ % covered(cycles_) == 0 ? std::optional(average_) : std::nullopt;
}

std::optional<OffsetLine> Averaging::line() const {
    if (cycles_ == 0) return std::nullopt;

    // Until there are two whole periods, the averages overlap, and their middles are a quarter of the latest apart.
    const int64_t length = covered(cycles_);
    const int64_t change_us = average_.difference_us * (cycles_ < 2 * period ? 4 : 1);

    // An average stands for its middle, so half the change brings it to its end.
    const int64_t offset_us = average_.offset_us + (change_us >> 1) + cycles_ % length * change_us / length;
    const double length_s = (node_s_ - first_node_s_) * static_cast<double>(length) / static_cast<double>(cycles_);
    const double drift = length_s > 1 ? 1e-6 * static_cast<double>(change_us) / length_s : 0;
    return OffsetLine{node_s_, 1e-6 * static_cast<double>(offset_us), drift};
}

}  // namespace tactus
