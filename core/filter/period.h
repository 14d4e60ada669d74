// Estimates the heart's period by autocorrelation.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/signal/history.h"

namespace tactus::ppd {

/// The heart's period, from a running autocorrelation of the derivative's envelope.
class Period {
public:
    /// Takes the next segment of the envelope, an even number of ticks. `level` is a QRS complex's height in it.
    void add(std::span<const float> envelope, float level);

    /// How like itself the signal is after this long, from -1 to 1.
    float correlation_at(double lag_s) const;

    float strength() const { return strength_; }
    double likeliest_s() const { return likeliest_s_; }

    /// Empty where the rhythm is too irregular, or too buried in noise, to have one.
    std::optional<double> period_s() const { return strength_ >= 0.45F ? std::optional(likeliest_s_) : std::nullopt; }

private:
    static constexpr int64_t lags = 80;

    void find_peak();

    History recent_{lags};
    std::array<float, lags> products_{};  ///< the longest lag first
    float mean_ = 0;
    float strength_ = 0;
    double likeliest_s_ = 1;
};

}  // namespace tactus::ppd
