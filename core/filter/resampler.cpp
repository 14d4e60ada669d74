#include "core/filter/resampler.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/kernels/kernels.h"

namespace tactus {
namespace {

constexpr int64_t phases = kernels::Polyphase::phases;
constexpr double reach_in_slow_samples = 4;
constexpr double cutoff_share = 0.9;

}  // namespace

Resampler::Resampler(double from_hz, double to_hz)
    : step_(from_hz / to_hz),
      reach_(static_cast<int64_t>(std::ceil(reach_in_slow_samples * std::max(1.0, step_)))),
      width_(kernels::padded(2 * reach_)),
      kernels_(phases * width_) {
    using std::numbers::pi;
    const double widening = std::max(1.0, step_);
    for (int64_t phase = 0; phase < phases; ++phase) {
        const std::span kernel = std::span(kernels_).subspan(phase * width_, width_);
        for (int64_t i = 0; i < std::ssize(kernel); ++i) {
            // The padding is on the side of the past, where it costs no latency.
            const auto samples_ahead = static_cast<double>(i - std::ssize(kernel) + 1 + reach_);
            const double offset = (samples_ahead - static_cast<double>(phase) / phases) / widening;
            if (std::abs(offset) >= reach_in_slow_samples) continue;
            const double angle = pi * offset * (step_ > 1 ? cutoff_share : 1);
            const double window = 0.5 + 0.5 * std::cos(pi * offset / reach_in_slow_samples);
            kernel[i] = static_cast<float>(window * (angle == 0 ? 1 : std::sin(angle) / angle));
        }
        const float sum = std::accumulate(kernel.begin(), kernel.end(), 0.0F);
        for (float& tap : kernel) tap /= sum;
    }
}

void Resampler::extend(const History& in, int64_t in_end, History& out) const {
    const kernels::Polyphase filter{kernels_.data(), width_, step_};
    const int64_t ready = in_end - reach_;
    const int64_t next = out.end();
    int64_t end = std::max(next, static_cast<int64_t>(static_cast<double>(ready) / step_) - 1);
    while (filter.position(end) / phases < ready) ++end;
    if (end == next) return;

    const int64_t window = filter.position(next) / phases - (span() - 1 - reach_);
    kernels::resample(filter, in.from(window), next, out.extend(end - next));
}

}  // namespace tactus
