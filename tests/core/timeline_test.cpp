#include "core/sync/timeline.h"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>

#include "core/base/random.h"

namespace tactus {
namespace {

/// A device whose samples count up, and what its timeline has made of them.
struct Link {
    Timeline timeline;
    double next_value = 0;
    std::vector<double> samples;  ///< -1 in a gap

    void keep(const std::vector<Block>& blocks) {
        for (const Block& block : blocks) {
            EXPECT_EQ(block.first_sample, std::ssize(samples));
            const std::vector<double> values = block.is_gap() ? std::vector(block.length, -1.0) : block.counts[0];
            samples.insert(samples.end(), values.begin(), values.end());
        }
    }

    void arrive(double now_s, int64_t count) {
        for (int64_t i = 0; i < count; ++i) timeline.add(std::array{next_value++});
        keep(timeline.settle(now_s));
    }

    /// 250 samples a second.
    void stream(double from_s, double to_s) {
        for (int step = 1; step <= std::lround((to_s - from_s) * 50); ++step) arrive(from_s + 0.02 * step, 5);
    }

    int64_t missing() const { return std::ranges::count(samples, -1.0); }
};

TEST(Timeline, MeasuresTheRateThroughBurstsJitterAndABacklog) {
    EXPECT_TRUE(rc::check([] {
        const double rate_hz = *rc::gen::inRange(100, 2001);
        const double burst_s = *rc::gen::element(0.005, 0.016, 0.1, 0.93);
        Random random(*rc::gen::arbitrary<uint32_t>());
        Link link{Timeline(1, 0)};
        const int backlog = *rc::gen::inRange(0, 1000);
        link.arrive(0, backlog);
        for (int burst = 1; burst * burst_s < 20; ++burst) {
            const double due = backlog + burst * burst_s * rate_hz;
            link.arrive(burst * burst_s + random.uniform(0, 0.004), static_cast<int64_t>(due - link.next_value));
        }
        link.keep(link.timeline.finish(20));
        RC_ASSERT(std::abs(*link.timeline.rate_hz() / rate_hz - 1) < 0.001);
        RC_ASSERT(link.missing() == 0);
        RC_ASSERT(static_cast<double>(link.samples.size()) == link.next_value);
    }));
}

TEST(Timeline, GivesNoRateBeforeItHasMeasuredOne) {
    Link link{Timeline(1, 0)};
    link.stream(0, 1);
    EXPECT_FALSE(link.timeline.rate_hz());
    EXPECT_TRUE(link.samples.empty());
    link.stream(1, 3);
    EXPECT_EQ(link.samples.size(), 750U);
}

TEST(Timeline, ALostLinkBecomesAGapOfItsLength) {
    for (const double rate_hz : {250, 0}) {
        Link link{Timeline(1, rate_hz)};
        link.stream(0, 4);
        link.timeline.interrupt("link lost");
        link.stream(5, 8);
        EXPECT_EQ(link.missing(), 250);
        EXPECT_EQ(link.samples.size(), 2000U);
        EXPECT_NEAR(*link.timeline.rate_hz(), 250, 0.01);
    }
}

TEST(Timeline, SilenceIsAGapUnlessTheSamplesWereOnlyLate) {
    Link silent{Timeline(1, 250)};
    silent.stream(0, 1);
    silent.stream(4, 5);
    EXPECT_EQ(silent.missing(), 750);

    Link stalled{Timeline(1, 250)};
    stalled.stream(0, 1);
    stalled.arrive(4, 750);
    stalled.stream(4, 5);
    EXPECT_EQ(stalled.missing(), 0);
    EXPECT_EQ(stalled.samples.size(), 1250U);
}

TEST(Timeline, WithAMeasuredRateLeadOffIsTimedByTheClock) {
    Link link{Timeline(1, 0)};
    link.stream(0, 3);
    for (int step = 1; step <= 100; ++step) {
        link.timeline.add_missing(8, "lead off");
        link.arrive(3 + 0.02 * step, 0);
    }
    link.stream(5, 7);
    EXPECT_NEAR(static_cast<double>(link.missing()), 500, 5);
    EXPECT_NEAR(*link.timeline.rate_hz(), 250, 0.01);
}

TEST(Timeline, KeepsSamplesThatCameAllAtOnceAndSaysTheirRateIsAGuess) {
    Link link{Timeline(1, 0)};
    link.arrive(1, 100);
    link.keep(link.timeline.finish(2));
    EXPECT_EQ(link.samples.size(), 100U);
    EXPECT_TRUE(link.timeline.rate_is_guess());
}

}  // namespace
}  // namespace tactus
