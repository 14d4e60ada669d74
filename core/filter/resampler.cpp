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

/// Beyond these, a periodic filter outgrows the cache, multiplies mostly by zero, or has groups within one input.
constexpr int64_t most_groups = 32;
constexpr double largest_periodic_step = 1.6;
constexpr double least_periodic_step = 0.2;
constexpr int64_t widest_band = 32;
constexpr auto group = static_cast<int64_t>(kernels::lanes);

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
    if (step_ >= least_periodic_step && step_ <= largest_periodic_step) tabulate_period();
}

void Resampler::tabulate_period() {
    int64_t groups = 1;
    while (std::abs(std::remainder(static_cast<double>(groups * group) * step_, 1)) > 1e-12) {
        if (++groups > most_groups) return;
    }
    const int64_t outputs = groups * group;
    period_inputs_ = std::llround(static_cast<double>(outputs) * step_);
    band_ = 2 * reach_ + (group - 1) * period_inputs_ / outputs + 1;
    group_weights_.resize(groups * band_ * group);
    const int64_t tabulated = outputs + 2 * group;
    output_weights_.resize(2 * reach_ * tabulated);
    for (int64_t output = 0; output < tabulated; ++output) {
        const int64_t position = output * period_inputs_ * phases / outputs;
        const float* taps = &kernels_[(position % phases + 1) * width_ - 2 * reach_];
        output_starts_.push_back(static_cast<int32_t>(position / phases));
        for (int64_t k = 0; k < 2 * reach_; ++k) output_weights_[k * tabulated + output] = taps[k];
        if (output >= outputs) continue;
        if (output % group == 0) group_starts_.push_back(output_starts_.back());
        const int64_t first_input = output / group * band_ + position / phases - group_starts_.back();
        for (int64_t k = 0; k < 2 * reach_; ++k) group_weights_[(first_input + k) * group + output % group] = taps[k];
    }
}

void Resampler::extend_periodic(const History& in, int64_t in_end, History& out) const {
    const kernels::PeriodicFilter filter{group_weights_.data(),
                                         group_starts_.data(),
                                         group_starts_.size(),
                                         static_cast<size_t>(band_),
                                         static_cast<size_t>(period_inputs_),
                                         output_weights_.data(),
                                         output_starts_.data(),
                                         static_cast<size_t>(2 * reach_)};
    const int64_t outputs = std::ssize(group_starts_) * group;
    const auto window_of = [&](int64_t output) { return output * period_inputs_ / outputs + 1 - reach_; };
    const int64_t end = ((in_end - reach_) * outputs + period_inputs_ - 1) / period_inputs_;

    // A part of a group goes through the same code on a padded copy: any other might round differently.
    const auto add_part = [&] {
        const int64_t first = out.end() / group * group;
        const int64_t skipped = out.end() - first;
        std::array<float, widest_band> inputs{};
        std::array<float, group> results{};
        const int64_t from = window_of(out.end());
        std::ranges::copy(in.between(from, std::min(in_end, window_of(first) + band_)),
                          &inputs[from - window_of(first)]);
        kernels::resample_groups(filter, inputs.data(), first / group, results);
        const std::span<float> added = out.extend(std::min(end, first + group) - out.end());
        std::copy_n(&results[skipped], added.size(), added.begin());
    };
    if (out.end() < end && out.end() % group != 0) add_part();

    // A band may be one input longer than its last output needs, so the last group is a part too.
    if (const int64_t next = out.end(), whole = ((end - next) / group - 1) * group; whole > 0)
        kernels::resample_groups(filter, in.from(window_of(next)), next / group, out.extend(whole));
    while (out.end() < end) add_part();
}

void Resampler::extend(const History& in, int64_t in_end, History& out) const {
    if (!group_starts_.empty()) return extend_periodic(in, in_end, out);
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
