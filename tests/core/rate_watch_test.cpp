#include "core/sync/rate_watch.h"

#include <gmock/gmock.h>

#include <cmath>
#include <functional>

#include "core/base/random.h"

namespace tactus::test {
namespace {

constexpr double stated_hz = 250;

struct Verdict {
    double time_s;
    double rate_hz;
};

/// A link that hands over what has been sampled every `burst_s`, late by up to `jitter_s`.
std::optional<Verdict> first_verdict(const std::function<double(double)>& samples_by, double burst_s, double jitter_s,
                                     uint64_t seed) {
    Random random(seed);
    RateWatch watch;
    double arrived_s = 0;
    for (int burst = 1; burst * burst_s < 120; ++burst) {
        const double sent_s = burst * burst_s;
        arrived_s = std::max(arrived_s + 1e-4, sent_s + random.uniform(0, jitter_s));
        watch.add(arrived_s, std::llround(samples_by(sent_s)), stated_hz);
        if (watch.wrong_hz()) return Verdict{arrived_s, *watch.wrong_hz()};
    }
    return std::nullopt;
}

TEST(RateWatch, BurstsJitterALossAndASlightErrorAreNoWrongRate) {
    for (uint64_t seed = 0; seed < 50; ++seed) {
        for (const double burst_s : {0.004, 0.1, 0.56, 1.0}) {
            EXPECT_FALSE(first_verdict([](double t) { return stated_hz * t; }, burst_s, 0.15, seed)) << burst_s;
            EXPECT_FALSE(first_verdict([](double t) { return 1.04 * stated_hz * t; }, burst_s, 0.01, seed));
        }
        const double lost_at_s = 20 + 0.1 * static_cast<double>(seed);
        const auto with_loss = [&](double t) { return stated_hz * (t - std::clamp(t - lost_at_s, 0.0, 0.8)); };
        EXPECT_FALSE(first_verdict(with_loss, 0.02, 0.02, seed)) << seed;
    }
}

TEST(RateWatch, AWrongOrChangedRateIsToldWithItsFigure) {
    for (const double true_hz : {100, 200, 235, 266, 360, 500, 1000}) {
        for (const double from_s : {0, 60}) {
            const auto samples_by = [&](double t) {
                return stated_hz * t + (true_hz - stated_hz) * std::max(t - from_s, 0.0);
            };
            const Verdict verdict = first_verdict(samples_by, 0.02, 0.02, 1).value_or(Verdict{});
            EXPECT_NEAR(verdict.rate_hz, true_hz, 0.02 * true_hz) << from_s;
            EXPECT_GT(verdict.time_s, from_s);
            EXPECT_LT(verdict.time_s - from_s, std::abs(true_hz / stated_hz - 1) > 0.15 ? 6 : 10) << true_hz;
        }
    }
}

}  // namespace
}  // namespace tactus::test
