#include <QCoreApplication>

#include <thread>

#include "core/record/clock_file.h"
#include "core/record/formats.h"
#include "core/record/recorded_turn.h"
#include "device/acquisition/acquisition.h"
#include "device/acquisition/rotation_lag_meter.h"
#include "device/acquisition/source.h"
#include "device/emulation/emulated_port.h"
#include "device/protocol/node/ad8232_node/tactus_node.h"
#include "tests/support/fake_bluez.h"
#include "tests/support/recording.h"

namespace tactus::test {
namespace {

TEST(Clocks, ATurnLandsTogetherOnThreeNodesOverRealTransports) {
    const auto link = [](LinkFaults faults) { return EmulationOptions{"0", 1, faults, 5, steady_s}; };
    const FakeBluez bluez(
        {{"spp/00:11:22:33:44:66", "A", "node?fast=0.01", true, link({.delay_s = 0.006, .jitter_s = 0.005})},
         {"ble/00:11:22:33:44:55", "C", "node?fast=0.005", true,
          link({.delay_s = 0.002, .jitter_s = 0.006, .return_delay_s = 0.03})}});
    EmulatedPort module(SourceSpec::parse("chestbelt:x?fast=-0.01"), SourceSpec::parse("sim:normal"),
                        link({.bunch_s = 0.008, .delay_s = 0.006, .jitter_s = 0.003}));
    const std::jthread pump([&](const std::stop_token& stop) {
        while (!stop.stop_requested() && module.advance(steady_s()))
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
    });

    const Folder folder;
    RotationLagMeter watch;
    std::atomic<int> polls = 0;
    Acquisition acquisition([&](const Delivery& delivery) { watch.add(delivery); }, [&](const ClockPoll&) { ++polls; });
    acquisition.recorder().start(folder / "r.tactus");
    acquisition.add({SourceSpec::parse("node:spp/00:11:22:33:44:66"), SourceSpec::parse(module.source_text()),
                     SourceSpec::parse("node:ble/00:11:22:33:44:55")});
    std::vector<RotationLagMeter::Lag> lags;
    const auto measure_after = [&](int wanted_polls) {
        return eventually([&] { return polls > wanted_polls && (lags = watch.lags()).size() == 3; });
    };
    ASSERT_TRUE(measure_after(280));
    EXPECT_NEAR(lags[2].lag_s.value(), 0.015, 0.004);
    acquisition.set_lag(lags[2].source, *lags[2].lag_s);
    ASSERT_TRUE(measure_after(polls + 80));
    for (const RotationLagMeter::Lag& lag : lags) EXPECT_NEAR(lag.lag_s.value(), 0, 0.004);
    stop_and_save(acquisition);

    const auto record = open_record(folder / "r.tactus");
    EXPECT_EQ(record->info().channels.at(0).name, "I");
    EXPECT_EQ(record->info().channels.at(7).name, "ECG");
    EXPECT_EQ(record->info().channels.at(14).name, "I #2");
    const RecordedTurn turn = find_turn(*record, {record->info().duration_s() - 8, INFINITY});
    ASSERT_EQ(turn.lags.size(), 3U);
    for (const GyroscopeLag& lag : turn.lags) EXPECT_NEAR(lag.lag_s.value(), 0, 0.004);
    EXPECT_EQ(read_clock_file(folder / "r.tactus").clocks.size(), 3U);
}

/// A real source on a pseudo-terminal, in simulated time.
struct Bench {
    Bench(const std::string& device, const EmulationOptions& options, const std::string& settings = "")
        : port(SourceSpec::parse(device), SourceSpec::parse("sim:normal?rate=250"), options),
          source(
              0, SourceSpec::parse(port.source_text() + settings), [this] { return now_s; },
              [this](Delivery delivery) { deliveries.push_back(std::move(delivery)); }, [](const ClockPoll&) {}) {
        source.start();
    }

    void run_until(double end_s) {
        while (now_s < end_s) {
            now_s += dither.uniform(0.002, 0.006);
            source.tick();
            pass_bytes();
            port.advance(now_s);
            pass_bytes();
        }
    }

    static void pass_bytes() {
        QCoreApplication::processEvents();
        std::this_thread::sleep_for(std::chrono::microseconds(50));
        QCoreApplication::processEvents();
    }

    /// The worst distance of a turn's peak from where it belongs, from this time on.
    double worst_turn_ms(double from_s) const {
        std::map<int, TurnSample> sums;
        for (const Delivery& delivery : deliveries) {
            const auto& channels = delivery.stream->channels;
            const size_t axis = std::ranges::find(channels, "Gyro X", &Channel::name) - channels.begin();
            for (int64_t i = 0; axis < channels.size() && !delivery.block.is_gap() && i < delivery.block.length; ++i) {
                const double time_s = delivery.times.at(i);
                const double weight = std::max(channels[axis].to_physical(delivery.block.counts[axis][i]) - 20, 0.0);
                if (time_s < from_s || weight == 0) continue;
                sums[static_cast<int>(time_s / 4)].time_s += weight * std::fmod(time_s, 4);
                sums[static_cast<int>(time_s / 4)].degrees_per_s += weight;
            }
        }
        double worst_s = sums.empty() ? INFINITY : 0;
        for (const auto& [turn, sum] : sums)
            worst_s = std::max(worst_s, std::abs(sum.time_s / sum.degrees_per_s - 0.2));
        return 1000 * worst_s;
    }

    double now_s = 0;
    Random dither{1};
    EmulatedPort port;
    std::vector<Delivery> deliveries;
    Source source;
};

class EachClock : public testing::TestWithParam<std::tuple<std::string, std::string, std::string, double>> {};

INSTANTIATE_TEST_SUITE_P(Clocks, EachClock,
                         testing::Values(std::tuple("envelope", "node:x?fast=3", "", 4),
                                         std::tuple("belt", "chestbelt:x?fast=-2", "", 4),
                                         std::tuple("regulator", "node:x?fast=0.01", "?sync=regulator&ki=0.05", 6),
                                         std::tuple("averaging", "node:x?fast=0.1", "?sync=averaging", 8),
                                         std::tuple("master_at_node", "node:x?fast=0.01", "?master=node&ki=0.05", 6),
                                         std::tuple("stamps_alone", "movesense:x?fast=1", "", 12)),
                         [](const auto& clock) { return std::get<0>(clock.param); });

TEST_P(EachClock, PutsSamplesWhereTheyWereTaken) {
    const auto& [name, device, settings, limit_ms] = GetParam();
    const Bench* running = nullptr;
    Bench bench(device, {"0", 1, {.delay_s = 0.004, .jitter_s = 0.003}, 4, [&] { return running->now_s; }}, settings);
    running = &bench;
    bench.run_until(34);
    EXPECT_LT(bench.worst_turn_ms(19), limit_ms);
    EXPECT_EQ(bench.source.status().clock.value().state,
              name == "stamps_alone" ? ClockState::by_arrival : ClockState::locked);
    EXPECT_EQ(bench.deliveries.back().block.stamp.value().host_s.has_value(), name == "master_at_node");
}

TEST(Clocks, ASamplerThatRunsFastGetsItsTrueRateUnlessOneWasGiven) {
    Bench sampler("pic6116:x?mode=binary&fast=2", {.faults = {.bunch_s = 0.1}});
    sampler.run_until(36);
    EXPECT_NEAR(sampler.source.status().rate_hz.value(), 751 * 1.02, 0.75);
    Bench calibrated("pic6116:x?mode=binary&fast=2", {}, "&fast=1");
    calibrated.run_until(36);
    EXPECT_DOUBLE_EQ(calibrated.source.status().rate_hz.value(), 751 * 1.01);
}

TEST(Clocks, ASimulationPausesWhileTheHostSleeps) {
    double now_s = 0;
    Source source(
        0, SourceSpec::parse("sim:normal?rate=250"), [&] { return now_s; }, [](const Delivery&) {}, {});
    source.start();
    for (const double time_s : {1.0, 30001.0, 30002.0, 30003.0}) {
        now_s = time_s;
        source.tick();
    }
    EXPECT_NEAR(static_cast<double>(source.status().samples), 750, 2);
    EXPECT_NEAR(static_cast<double>(source.status().missing_samples), 30000 * 250, 2) << "the sleep is a gap";
}

TEST(Clocks, TheNodesMasterAgreesWithTheHubsThroughWrapsOfBothClocks) {
    tactus_node::Master master(64);
    Regulator regulator;
    Random random(2);
    const auto wrapped = [](double time_s) { return static_cast<uint32_t>(std::llround(1e6 * time_s)); };
    for (int i = 0; i < 400'000; ++i) {
        const double sent_s = 0.25 * i;
        const double host_s = 4000 + 1.001 * sent_s + random.uniform(0.005, 0.02);
        const double received_s = sent_s + random.uniform(0.02, 0.028);
        master.add(wrapped(sent_s), wrapped(host_s), wrapped(received_s));
        regulator.add({sent_s, host_s - received_s, host_s - sent_s});
        if (i < 600) continue;
        ASSERT_NEAR(
            static_cast<int32_t>(master.host_us(wrapped(sent_s)) - wrapped(sent_s + regulator.line()->offset_s)), 0, 20)
            << i;
    }
}

}  // namespace
}  // namespace tactus::test
