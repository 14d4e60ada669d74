#include "core/filter/baseline.h"

#include <algorithm>

#include "core/filter/fir.h"

namespace tactus {

BaselineRemover::BaselineRemover(double rate_hz)
    : narrow_{taps_spanning(0.2, rate_hz) / 2}, wide_{taps_spanning(0.6, rate_hz) / 2} {}

std::optional<float> BaselineRemover::SlidingMedian::step(float sample) {
    arrived.push_back(sample);
    sorted.insert(std::ranges::lower_bound(sorted, sample), sample);
    if (arrived.size() > 2 * half + 1) {
        sorted.erase(std::ranges::lower_bound(sorted, arrived.front()));
        arrived.pop_front();
    }
    if (arrived.size() <= half) return std::nullopt;
    return sorted[sorted.size() / 2];
}

void BaselineRemover::push(std::span<const float> in, std::vector<float>& out) {
    for (const float sample : in) {
        waiting_.push_back(sample);
        const auto without_spikes = narrow_.step(sample);
        if (const auto baseline = without_spikes ? wide_.step(*without_spikes) : std::nullopt) {
            out.push_back(waiting_.front() - *baseline);
            waiting_.pop_front();
        }
    }
}

}  // namespace tactus
