#include "core/base/statistics.h"
#include "core/record/poll_file.h"
#include "core/sync/clock_history.h"
#include "core/sync/offline_clock.h"
#include "tests/support/clock_world.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using Exchanges = std::vector<ClockWorld::Exchange>;

struct Following {
    explicit Following(TickScale scale) : clock({.scale = scale}) {}

    /// The worst error in ms, of the polls that were sent from this time on.
    double worst_ms(const Exchanges& exchanges, double from_s) {
        double worst_s = 0;
        for (const auto& [poll, began_s] : exchanges) {
            last = clock.add(poll);
            restarts += last.state == ClockState::restarted;
            if (poll.sent_s >= from_s) worst_s = std::max(worst_s, std::abs(last.host_s() - began_s));
        }
        return 1000 * worst_s;
    }

    NodeClock clock;
    ClockReading last;
    int restarts = 0;
};

TEST(Envelope, IsWithinHalfATickAtAnyDriftUpToFivePercent) {
    uint64_t seed = 0;
    for (const double fast_by : {0.0, 1e-4, -1e-4, 1.5e-3, -0.02, 0.05, -0.05}) {
        ClockWorld world{.fast_by = fast_by, .random = Random(++seed)};
        Following node(world.scale);
        EXPECT_LT(node.worst_ms(world.ask_between(0, 60), 8), 15) << fast_by;
        EXPECT_LT(node.worst_ms(world.ask_between(60, 1200), 60), 2) << fast_by;
        EXPECT_NEAR(node.last.drift_ppm.value(), 1e6 * (1 / (1 + fast_by) - 1), 3);
        EXPECT_LT(node.last.error_s.value(), 0.002);
        EXPECT_EQ(node.restarts, 0);
    }
}

TEST(Envelope, FollowsADriftThatSwings) {
    ClockWorld world{.wander = 0};
    Following node(world.scale);
    node.worst_ms(world.ask_between(0, 300), 0);
    world.node_start_s += 1400e-6 * 300;
    world.fast_by = -1400e-6;
    EXPECT_LT(node.worst_ms(world.ask_between(300, 360), 300), 8);
    EXPECT_LT(node.worst_ms(world.ask_between(360, 600), 360), 2);
}

TEST(Envelope, UnwrapsTicksWhetherOrNotItIsToldWhere) {
    for (const int64_t told : {4096, 0}) {
        ClockWorld world{.fast_by = 1e-3, .scale = {0.004, 4096}};
        Following node({0.004, told});
        EXPECT_LT(node.worst_ms(world.ask_between(0, 300), 60), 2);
        EXPECT_EQ(node.restarts, 0);
    }
}

TEST(Envelope, RecoversFromARestartOfEitherClock) {
    for (const double jump_s : {-1290.0, -0.3, 0.3, 3600.0}) {
        ClockWorld world{.fast_by = 0.01};
        Following node(world.scale);
        node.worst_ms(world.ask_between(0, 300), 0);
        world.node_start_s += jump_s;
        EXPECT_LT(node.worst_ms(world.ask_between(300, 400), 303), 6) << jump_s;
        EXPECT_EQ(node.restarts, 1);
    }

    // The wall clock that stamped the polls is set back by an hour.
    ClockWorld world;
    Following node(world.scale);
    node.worst_ms(world.ask_between(4000, 4100), 0);
    world.node_start_s += 3600;
    EXPECT_LT(node.worst_ms(world.ask_between(500, 600), 503), 6);
}

TEST(Envelope, PicksUpAfterTheHostHasSlept) {
    ClockWorld world{.fast_by = 1e-4, .scale = {0.004, 4096}};
    Following node(world.scale);
    node.worst_ms(world.ask_between(0, 100), 0);
    world.fast_by = 1.3e-4;
    EXPECT_LT(node.worst_ms(world.ask_between(30000, 30100), 30003), 6);
}

TEST(Envelope, IgnoresLostReorderedRepeatedAndDamagedAnswers) {
    ClockWorld world{.fast_by = -1e-4};
    Exchanges exchanges = world.ask_between(0, 600);
    std::erase_if(exchanges, [&](const auto&) { return world.random.chance(0.3); });
    for (size_t i = 1; i < exchanges.size(); i += 7) std::swap(exchanges[i], exchanges[i - 1]);
    for (size_t i = 3; i < exchanges.size(); i += 50) exchanges[i] = exchanges[i - 1];
    Following node(world.scale);
    for (size_t i = 0; i < exchanges.size(); ++i) {
        Poll damaged = exchanges[i].poll;
        damaged.ticks += 700;
        if (i % 40 == 39) {
            EXPECT_EQ(node.clock.add(damaged).state, ClockState::doubted);
        }
        ASSERT_LT(node.worst_ms({exchanges[i]}, 90), 2) << i;
    }
    EXPECT_EQ(node.restarts, 0);
    EXPECT_FALSE(node.clock.add({700, 0, 699}).accepted) << "an answer cannot come before its question";
}

TEST(Envelope, IsNotMisledByAHostClockWithCoarseSteps) {
    for (const double step_s : {0.015625, 0.016}) {
        ClockWorld world{.fast_by = 1e-4, .jitter_s = 0.003};
        Exchanges exchanges = world.ask_between(0, 600);
        for (auto& [poll, began_s] : exchanges) {
            poll.sent_s = step_s * std::round(*poll.sent_s / step_s);
            poll.received_s = step_s * std::round(poll.received_s / step_s);
        }
        EXPECT_LT(Following(world.scale).worst_ms(exchanges, 60), 3);
    }
}

TEST(Envelope, IsBetterStillWithHindsight) {
    ClockWorld world{.fast_by = 1e-3, .scale = {0.004, 4096}};
    Exchanges exchanges = world.ask_between(0, 2000);
    world.node_start_s += 5;
    std::ranges::copy(world.ask_between(2003, 2300), std::back_inserter(exchanges));
    std::vector<Poll> polls;
    std::ranges::transform(exchanges, std::back_inserter(polls), &ClockWorld::Exchange::poll);
    const OfflineClock clock({.scale = world.scale}, polls);
    for (const auto& [poll, began_s] : exchanges) {
        ASSERT_NEAR(clock.host_s(poll.ticks, poll.received_s).value(), began_s, 0.001) << "from the very first poll";
    }
}

TEST(NodeClock, AnyPollsGiveFiniteTimes) {
    Random random(5);
    for (int trial = 0; trial < 60; ++trial) {
        ClockHistory history({.scale = {0.004, trial % 2 == 0 ? 4096 : 0}});
        const double wildness = random.log_uniform(1e-4, 1e6);
        for (int i = 0; i < 300; ++i) {
            const auto off = [&] { return random.chance(0.3) ? random.normal(wildness) : 0; };
            const double time_s = 0.25 * i * (trial % 5);
            const auto sent_s = trial % 3 == 0 ? std::nullopt : std::optional(time_s + off());
            history.add({sent_s, std::llround(250 * (time_s + off())), time_s + 0.01 + off()}, 0);
            const ClockHistory::Estimate& estimate = history.points().back().estimates[0];
            ASSERT_TRUE(std::isfinite(estimate.offset_ms) || estimate.state == ClockState::doubted) << trial;
        }
    }
}

struct BeltFigures {
    std::vector<double> residuals_ms;    ///< of each poll's middle, after the first minute
    std::vector<double> steps_ms;        ///< of the offset, while the drift is a crystal's
    std::vector<double> corrections_ms;  ///< the same beyond the drift, throughout
    std::vector<double> after_restarts_ms;
};

BeltFigures follow_belt(const std::string& name) {
    const PollFile file = read_poll_file(test::data("clock/" + name));
    NodeClock clock({.scale = {0.004}});
    BeltFigures figures;
    ClockReading before;
    int64_t ticks_before = 0;
    double restarted_s = -100;
    for (const PollFile::Row& row : file.rows) {
        const Poll poll = file.poll(row).value();
        const ClockReading now = clock.add(poll);
        const double residual_ms = 1000 * (now.bounds.middle_s() - now.offset_s);
        if (poll.ticks < std::exchange(ticks_before, poll.ticks)) restarted_s = poll.received_s;
        if (poll.received_s > 60) figures.residuals_ms.push_back(residual_ms);
        if (poll.received_s - restarted_s < 5) {
            figures.after_restarts_ms.push_back(std::abs(residual_ms));
        } else if (poll.received_s > 60) {
            const double step_ms = 1000 * (now.offset_s - before.offset_s);
            if (poll.received_s < 288) figures.steps_ms.push_back(std::abs(step_ms));
            figures.corrections_ms.push_back(
                std::abs(step_ms - before.drift_ppm.value_or(0) / 1000 * (now.bounds.node_s - before.bounds.node_s)));
        }
        before = now;
    }
    return figures;
}

TEST(Envelope, FollowsRealBelts) {
    NEEDS_DATA();
    for (const char* name : {"belt-a.csv", "belt-b-restarts.csv"}) {
        BeltFigures figures = follow_belt(name);
        EXPECT_NEAR(median(figures.residuals_ms), 0, 1) << name;
        EXPECT_LT(quantile_in_place(figures.steps_ms, 0.99), 1.5) << name;
        EXPECT_LT(quantile_in_place(figures.corrections_ms, 0.99), 1.5) << name;
    }
    BeltFigures figures = follow_belt("belt-b-restarts.csv");
    ASSERT_GT(figures.after_restarts_ms.size(), 11U * 15);
    EXPECT_LT(median(figures.after_restarts_ms), 5);
}

}  // namespace
}  // namespace tactus::test
