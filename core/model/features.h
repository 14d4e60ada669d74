// Builds a network's input vector.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>
#include <stdexcept>
#include <utility>

#include "core/kernels/kernels.h"

namespace tactus {

inline float probability(float logit) {
    return 1 / (1 + std::exp(-logit));
}

inline float bounded(float value, float limit) {
    return std::min(std::max(value, -limit), limit);
}

/// The logarithm of a positive number to within 2e-6, without a call or a branch.
inline float quick_log(float value) {
    constexpr auto root_of_half = std::bit_cast<int32_t>(0.70710678F);
    const int32_t exponent = (std::bit_cast<int32_t>(value) - root_of_half) >> 23;
    const auto mantissa = std::bit_cast<float>(std::bit_cast<int32_t>(value) - exponent * (1 << 23));
    const float x = (mantissa - 1) / (mantissa + 1);
    return static_cast<float>(exponent) * std::numbers::ln2_v<float> + x * (2 + x * x * (0.66655F + x * x * 0.412F));
}

/// A network's input, filled in order. Every value is kept finite and near 1 in size; unused places are 0.
template <size_t Width>
class Features {
public:
    static constexpr size_t width = Width;
    static_assert(Width % kernels::lanes == 0);

    void add(double value) { take(1)[0] = static_cast<float>(value); }

    /// Adds value_of(0) to value_of(count - 1), in a loop that the compiler can turn into vector code.
    void add_each(int64_t count, const auto& value_of) {
        float* out = take(count);
        for (int64_t i = 0; i < count; ++i) out[i] = value_of(i);
    }

    void add_flag(bool flag) { add(flag ? 1 : 0); }
    void add_logit(float logit) { add(bounded(logit, 10) / 4); }

    /// Of two values that are not negative; either may be zero.
    void add_log_ratio(double above, double below, double scale = 1) {
        const float ratio = (static_cast<float>(above) + 1e-30F) / (static_cast<float>(below) + 1e-30F);
        add(scale == 0 ? 0 : ratio);
        log_scales_[count_ - 1] = static_cast<float>(scale);
    }

    /// 1 where `value` is `target`, and a half where it is `tolerance` off.
    void add_closeness(double value, double target, double tolerance) {
        const double off = (value - target) / tolerance;
        add(1 / (1 + off * off));
    }

    /// Leaves the next places at 0, for what is not known.
    void skip(size_t count) { count_ += count; }

    std::span<const float> values() const {
        if (std::exchange(finished_, count_) < count_) kernels::finish_features(values_, log_scales_.data(), largest);
        return values_;
    }

private:
    static constexpr float largest = 4;

    float* take(size_t count) {
        if (count_ + count > Width) throw std::logic_error("more features than the network has inputs");
        count_ += count;
        return &values_[count_ - count];
    }

    // Logarithms and bounds wait for values(), which takes all at once.
    mutable std::array<float, Width> values_{};
    mutable std::array<float, Width> log_scales_{};
    mutable size_t finished_ = 0;
    size_t count_ = 0;
};

}  // namespace tactus
