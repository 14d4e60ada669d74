#include "core/record/formats.h"
#include "core/record/recorded_turn.h"
#include "core/record/tactus/live_recording.h"
#include "core/simulation/other_signals.h"
#include "core/sync/rotation_lag.h"
#include "core/sync/stream_clock.h"
#include "tests/support/clock_world.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

constexpr double sampled_hz = 250;

/// A device with no stamps, whose samples come in blocks.
struct Unstamped {
    NodeClock clock{{.scale = {1 / sampled_hz}}};
    StreamClock stream;
    ArrivalPicker picker;

    SampleTimes take(int64_t first, int64_t length, double arrived_s) {
        const Block block{.first_sample = first,
                          .length = length,
                          .counts = {{}},
                          .arrived_s = arrived_s,
                          .stamp = Stamp{length - 1, first + length - 1}};
        if (const auto poll = picker.offer(block, sampled_hz, 1 / sampled_hz)) clock.add(*poll);
        return stream.place(block, sampled_hz, clock);
    }
};

TEST(SampleTimes, ComeFromArrivalsAloneThroughBurstsAndStalls) {
    Random random(3);
    for (const double fast_by : {0.0, 0.001, 0.02, -0.05, 0.05}) {
        for (const int64_t longest_block : {3, 120}) {
            const double true_hz = sampled_hz * (1 + fast_by);
            Unstamped device;
            double last_s = -1;
            double arrived_s = 0;
            for (int64_t first = 0, length = 0; first < 30000; first += length) {
                length = 1 + static_cast<int64_t>(random.below(longest_block));
                const double taken_s = static_cast<double>(first + length - 1) / true_hz;
                const bool is_stalled = taken_s > 20 && std::fmod(taken_s, 20) < 1.5;
                arrived_s = std::max(arrived_s, is_stalled ? 20 * std::floor(taken_s / 20) + 1.5
                                                           : taken_s + random.uniform(0.001, 0.02));
                const SampleTimes times = device.take(first, length, arrived_s);
                ASSERT_NEAR(times.spacing_s * sampled_hz, 1, 0.1001);
                ASSERT_TRUE(first == 0 || std::abs(times.first_s - last_s - times.spacing_s) < 1e-9);
                last_s = times.at(length - 1);
                ASSERT_TRUE(taken_s < 30 || std::abs(last_s - taken_s) < 0.004)
                    << fast_by << " at " << taken_s << ": " << last_s - taken_s;
            }
            EXPECT_NEAR(device.stream.true_rate_hz().value_or(sampled_hz),
                        std::abs(fast_by) > 0.002 ? true_hz : sampled_hz, 0.03);
        }
    }
}

TEST(SampleTimes, NeverRunBackwardsWhateverTheStampsSay) {
    Random random(4);
    NodeClock clock({.scale = {0.004, 4096}});
    StreamClock stream;
    double last_s = -1;
    for (int64_t first = 0; first < 50000; first += 10) {
        const double now_s = static_cast<double>(first) / sampled_hz;
        const auto ticks = [&] {
            return (first + first / 5000 * 777 + (random.chance(0.1) ? static_cast<int64_t>(random.below(4096)) : 0)) %
                   4096;
        };
        clock.add({now_s - 0.01, ticks(), now_s + 0.01});
        Block block{
            .first_sample = first, .length = 10, .counts = {{}}, .arrived_s = now_s + 0.05, .stamp = Stamp{0, ticks()}};
        if (random.chance(0.03)) block.counts.clear();
        const SampleTimes times = stream.place(block, sampled_hz, clock);
        if (block.is_gap()) continue;
        ASSERT_GT(times.first_s, last_s + 0.5 / sampled_hz);
        ASSERT_NEAR(times.spacing_s * sampled_hz, 1, 0.5);
        last_s = times.at(9);
    }
}

/// A node that is polled all day, and whose gyroscope is kept around two turns.
struct DayOfANode {
    static constexpr std::array turns_s{120.0, 86400.0};
    std::array<std::vector<TurnSample>, 2> turning;

    DayOfANode(ClockWorld world, RecordingWriter& writer) {
        const ClockSetup setup{.scale = world.scale};
        NodeClock clock(setup);
        StreamClock stream;
        const size_t clock_id = writer.add_clock(setup);
        const size_t id = writer.add_stream("node", std::vector(3, Channel{"Gyro", "deg/s", sampled_hz}), 0, clock_id);
        const double first_s = world.scale.tick_s * std::ceil(world.node_s(0) / world.scale.tick_s);
        constexpr int64_t length = 65;
        for (int64_t first = 0; first < int64_t{86410} * 251; first += length) {
            const auto node_s = [&](int64_t i) { return first_s + static_cast<double>(first + i) / sampled_hz; };
            const double now_s = world.host_s(node_s(length));
            const Poll poll = world.ask(now_s - world.random.uniform(0.05, 0.08)).poll;
            clock.add(poll);
            writer.note_poll(clock_id, poll);
            const Block block{.first_sample = first,
                              .length = length,
                              .counts = {{}},
                              .arrived_s = now_s + world.trip_s() + world.return_delay_s,
                              .stamp = Stamp{0, world.ticks_at(node_s(0))}};
            const SampleTimes times = stream.place(block, sampled_hz, clock);
            if (first % (8 * length) == 0) writer.note_stamp(id, {first, block.stamp->ticks, block.arrived_s});
            for (size_t turn = 0; turn < turns_s.size(); ++turn) {
                for (int64_t i = 0; i < length && std::abs(now_s - turns_s[turn]) < 4; ++i) {
                    const double speed = wrist_turn(world.host_s(node_s(i)) - turns_s[turn]);
                    turning[turn].push_back({times.at(i), std::abs(speed)});
                    for (size_t axis = 0; axis < 3; ++axis)
                        writer.append(id, axis, first + i, std::array{axis == 0 ? speed : 0});
                }
            }
        }
    }

    double lag_ms(const DayOfANode& reference, size_t turn) const {
        return 1000 *
               lag_of_turn(reference.turning[turn], turning[turn], fastest_turn_s(reference.turning[turn]).value())
                   .value();
    }
};

TEST(SampleTimes, OneTurnLandsTogetherOnThreeNodesAfterADay) {
    const Folder folder;
    LiveRecording file(folder / "day.tactus");
    RecordingWriter& writer = file.writer();
    const DayOfANode spp({.fast_by = 100e-6, .scale = {0.004, 4096}, .random = Random(1)}, writer);
    const DayOfANode module({.fast_by = -100e-6, .scale = {0.004, 65536}, .jitter_s = 0.01, .random = Random(2)},
                            writer);
    const DayOfANode ble({.fast_by = 60e-6,
                          .scale = {1e-6, int64_t{1} << 32},
                          .delay_s = 0.002,
                          .jitter_s = 0.012,
                          .return_delay_s = 0.03,
                          .random = Random(3)},
                         writer);
    const double correction_ms = ble.lag_ms(spp, 0);
    EXPECT_NEAR(correction_ms, 15, 2);
    EXPECT_NEAR(module.lag_ms(spp, 1), 0, 1);
    EXPECT_NEAR(ble.lag_ms(spp, 1) - correction_ms, 0, 2);

    // By their nominal rates the first two are 17 s apart by now.
    writer.set_lag(3, correction_ms / 1000);
    file.finish();
    const RecordedTurn turn = find_turn(*open_record(folder / "day.tactus"), {86300, 86500});
    ASSERT_EQ(turn.lags.size(), 3U);
    for (const GyroscopeLag& lag : turn.lags) EXPECT_NEAR(lag.lag_s.value(), 0, 0.002);
}

TEST(RotationLag, NeedsTheSameTurnOnBoth) {
    const auto turned = [](double at_s, double size, double rate_hz) {
        std::vector<TurnSample> samples;
        samples.reserve(static_cast<size_t>(8 * rate_hz));
        for (int i = 0; i < 8 * rate_hz; ++i)
            samples.push_back({i / rate_hz, size * std::abs(wrist_turn(i / rate_hz - at_s))});
        return samples;
    };
    const auto reference = turned(3, 1, 250);
    const double turn_s = fastest_turn_s(reference).value();
    EXPECT_NEAR(lag_of_turn(reference, turned(3.0123, 0.8, 26), turn_s).value(), 0.0123, 0.001);
    EXPECT_NEAR(lag_of_turn(reference, turned(2.8, 1, 50), turn_s).value(), -0.2, 0.001);
    EXPECT_FALSE(lag_of_turn(reference, turned(3.6, 1, 50), turn_s));
    EXPECT_FALSE(lag_of_turn(reference, turned(3, 0, 50), turn_s));
    EXPECT_FALSE(fastest_turn_s(turned(3, 0.05, 50)));
}

TEST(RecordedClocks, AnImpossibleOneIsRefused) {
    const Folder folder;
    LiveRecording file(folder / "r.tactus");
    RecordingWriter& writer = file.writer();
    const size_t clock = writer.add_clock({.scale = {0}});
    for (int i = 0; i < 2; ++i) writer.add_stream("node", std::array{Channel{"II", "mV", 250}}, 0, clock);
    file.finish();
    EXPECT_THAT(refusal([&] { open_record(folder / "r.tactus"); }), HasSubstr("r.tactus: damaged: clock 1"));
}

}  // namespace
}  // namespace tactus::test
