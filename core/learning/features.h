#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace tactus {

inline float probability(float logit) {
    return 1 / (1 + std::exp(-logit));
}

/// A network's input, filled in order. Every value is kept finite and near 1 in size; unused places are 0.
template <size_t Width>
class Features {
public:
    static constexpr size_t width = Width;

    void add(double value) { values_.at(count_++) = static_cast<float>(std::clamp(value, -4.0, 4.0)); }
    void add_flag(bool flag) { add(flag ? 1 : 0); }
    void add_logit(float logit) { add(std::clamp(logit, -10.0F, 10.0F) / 4); }

    /// Of two values that are not negative; either may be zero.
    void add_log_ratio(double above, double below, double scale = 1) {
        add(scale * std::log(static_cast<float>(std::clamp((above + 1e-30) / (below + 1e-30), 1e-4, 1e4))));
    }

    /// 1 where `value` is `target`, and a half where it is `tolerance` off.
    void add_closeness(double value, double target, double tolerance) {
        const double off = (value - target) / tolerance;
        add(1 / (1 + off * off));
    }

    /// Leaves the next places at 0, for what is not known.
    void skip(size_t count) { count_ += count; }

    std::span<const float> values() const { return values_; }

private:
    std::array<float, Width> values_{};
    size_t count_ = 0;
};

}  // namespace tactus
