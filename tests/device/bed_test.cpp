#include "device/bed/bed.h"

#include <future>

#include "core/record/formats.h"
#include "core/record/tactus/database.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/device/beds.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

TEST_F(Beds, EveryViewGetsTheSameSnapshotsAndNoneEverChanges) {
    const auto one = bed.subscribe();
    const auto other = bed.subscribe();
    bed.open({replay({.breathing = 0}, 60, "speed=10")});
    ASSERT_TRUE(shows_rate(80));
    const SharedSnapshot early = bed.snapshot();
    const auto points_of = [](const SharedSnapshot& snapshot) {
        int points = 0;
        snapshot->trend->for_each_since(0, [&](const Trend::Point&) { ++points; });
        return points;
    };
    const int early_points = points_of(early);
    bed.mark();
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->has_ended; }));
    EXPECT_GT(points_of(bed.snapshot()), early_points);
    EXPECT_EQ(points_of(early), early_points);
    EXPECT_THAT(*early->history, IsEmpty());
    EXPECT_EQ(bed.snapshot()->history->at(0).strip->at(0).values.size(), 14U * 500);

    const std::vector<SharedSnapshot> first = one->take();
    const std::vector<SharedSnapshot> second = other->take();
    ASSERT_GE(second.size(), first.size());
    EXPECT_TRUE(std::equal(first.begin(), first.end(), second.begin()));
    std::vector<double> beats_s;
    for (const SharedSnapshot& snapshot : first) {
        for (const BedBeat& beat : snapshot->news.beats) beats_s.push_back(beat.time_s);
    }
    EXPECT_NEAR(static_cast<double>(beats_s.size()), 79, 1);
    EXPECT_NEAR((beats_s.at(70) - beats_s.at(10)) / 60, 0.75, 0.005);
    EXPECT_NEAR(bed.snapshot()->time_s, 60, 3);
}

TEST_F(Beds, TwoBedsKnowNothingOfEachOther) {
    Bed other;
    other.open({replay({.later_rhythm = Rhythm::asystole, .change_at_s = 10}, 600, "speed=8")});
    bed.open({replay({.breathing = 0}, 600, "speed=8")});
    ASSERT_TRUE(eventually([&] { return running_alarms(other) == std::vector<std::string_view>{"asystole"}; }));
    EXPECT_TRUE(shows_rate(80));
    EXPECT_THAT(*bed.snapshot()->history, IsEmpty());
}

TEST_F(Beds, AViewThatNeverReadsHoldsNothingUp) {
    const auto asleep = bed.subscribe();
    bed.open({replay({.breathing = 0}, 600, "speed=8")});
    while (asleep->dropped_snapshots() == 0) bed.set_limits({});
    EXPECT_TRUE(shows_rate(80));
    EXPECT_LE(asleep->take().size(), 8000U);
}

TEST_F(Beds, AStalledDiskIsAnAlarmAndLosesNothing) {
    const SourceSpec source = replay({.later_rhythm = Rhythm::asystole, .change_at_s = 40}, 90, "speed=8");
    record_to("a.tactus");
    bed.open({source});
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(folder / "a.tactus-wal"); }));
    disk.stall(folder / "");
    ASSERT_TRUE(raises("recording-stopped"));
    EXPECT_TRUE(raises("asystole"));

    // The next recording need not wait for this one.
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->has_ended; }));
    bed.stop_recording();
    record_to("b.tactus");
    bed.open({SourceSpec::parse("sim:normal")});
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->recordings.back().duration_s > 1; }));
    bed.stop_recording();
    EXPECT_EQ(bed.snapshot()->recordings.at(0).state, RecordingState::closing);
    EXPECT_EQ(disk.blocked_calls(), 2U);

    disk.resume();
    ASSERT_TRUE(has_saved());
    EXPECT_TRUE(eventually([&] { return std::ranges::count(running_alarms(bed), "recording-stopped") == 0; }));
    const auto recorded = open_record(folder / "a.tactus");
    EXPECT_EQ(recorded->read_all(0), open_record(source.address())->read_all(0));
    const std::vector<Note>& notes = recorded->info().notes;
    EXPECT_EQ(std::ranges::count(notes, "Recording stopped: the disk does not respond", &Note::text), 1);
    const auto asystole = std::ranges::find(notes, "Asystole", &Note::text);
    ASSERT_NE(asystole, notes.end());
    EXPECT_NEAR(asystole->time_s, 46, 4);
    EXPECT_GT(open_record(folder / "b.tactus")->info().duration_s(), 1);
}

TEST_F(Beds, WhatAFullQueueCannotHoldIsAGapWithItsCause) {
    const auto stream =
        std::make_shared<StreamInfo>(StreamInfo{.source_text = "text:x", .channels = {{"ECG", "mV", 250}}});
    Recorder recorder;
    int64_t sent = 0;
    const auto send = [&](int blocks) {
        for (; blocks > 0; --blocks, sent += 100)
            recorder.add(Delivery{stream, 250, 250, {}, {sent, 100, {std::vector(100, static_cast<double>(sent))}}});
    };
    disk.stall(folder / "");
    recorder.start([&] { return folder / "a.tactus"; }, 20'000);
    send(1);
    ASSERT_TRUE(eventually([&] { return disk.blocked_calls() > 0; }));
    send(99);
    const int64_t lost = recorder.status()[0].lost_samples;
    disk.resume();
    EXPECT_GT(lost, 7000);
    ASSERT_TRUE(eventually([&] { return recorder.status()[0].waiting_s == 0; }));
    send(5);
    recorder.stop();
    ASSERT_TRUE(eventually([&] { return recorder.is_all_written(); }));

    const std::vector<double> values = open_record(folder / "a.tactus")->read_all(0);
    ASSERT_EQ(std::ssize(values), sent);
    for (int64_t i = 0; i < sent; ++i) {
        const bool is_lost = i >= 10'000 - lost && i < 10'000;
        ASSERT_TRUE(is_lost ? std::isnan(values[i]) : values[i] == static_cast<double>(i - i % 100)) << i;
    }
    const Database file(folder / "a.tactus", Database::Access::read);
    auto gaps = file.prepare("SELECT cause, end_sample - first_sample FROM gaps");
    ASSERT_TRUE(gaps.step());
    EXPECT_EQ(gaps.bytes(0), "disk too slow");
    EXPECT_EQ(gaps.integer(1), lost);
}

/// Holds the acquisition's thread, as a replay from a hung disk would.
struct Blockage : DeliverySink {
    void add(const Delivery& /*delivery*/) override { lifted.wait(); }

    std::shared_future<void> lifted;
};

TEST_F(Beds, ReadingsThatAreNotRenewedTurnToDashesWithAnAlarm) {
    bed.open({replay({.breathing = 0}, 600, "speed=4")});
    ASSERT_TRUE(shows_rate(80));
    const auto blockage = std::make_shared<Blockage>();
    std::promise<void> lift;
    blockage->lifted = lift.get_future();
    bed.attach(blockage);
    EXPECT_TRUE(raises("no-signal"));
    const SharedSnapshot now = bed.snapshot();
    EXPECT_EQ(now->sources[0].status.state, LinkState::streaming);
    EXPECT_FALSE(now->readings.heart_rate_bpm || now->readings.intervals.qt_ms || now->readings.average);
    lift.set_value();
    EXPECT_TRUE(shows_rate(80));
    EXPECT_TRUE(eventually([&] { return running_alarms(bed).empty(); }));
}

TEST_F(Beds, AnalysisThatFallsBehindIsAnOverload) {
    bed.open({replay({}, 30, "speed=10000&loop=on", {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})});
    ASSERT_TRUE(raises("overload"));
    bed.close(0);
    EXPECT_TRUE(eventually([&] { return running_alarms(bed).empty(); }));
}

TEST_F(Beds, ClosingADeviceRaisesNothingButOneThatCannotOpenDoes) {
    const PseudoTerminal line;
    bed.open({SourceSpec::parse("text:" + line.path() + "?rate=250")});
    line.write("1\n2\n3\n");
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->sources[0].status.samples == 3; }));
    bed.open({SourceSpec::parse("text:" + folder / "none")}, 0);
    ASSERT_TRUE(raises("link-lost"));
    const auto history = bed.snapshot()->history;
    ASSERT_EQ(history->size(), 1U);
    EXPECT_EQ(history->at(0).text, "Link lost: " + folder / "none");
}

TEST(Trend, KeepsADayAndFollowsAClockThatIsSetBack) {
    Trend trend;
    for (int64_t second = 0; second < 100'000; ++second) trend.add(1000 * second, {.heart_rate_bpm = 60});
    const auto times_of = [](const Trend& some, int64_t since_ms) {
        std::vector<int64_t> times_ms;
        some.for_each_since(since_ms, [&](const Trend::Point& point) { times_ms.push_back(point.utc_ms); });
        return times_ms;
    };
    EXPECT_THAT(times_of(trend, 0).size(), testing::AllOf(testing::Ge(86'400U), testing::Le(90'000U)));
    const Trend before = trend;
    trend.add(95'001'500, {});
    EXPECT_THAT(times_of(trend, 95'000'000), ElementsAre(95'000'000, 95'001'000, 95'001'500));
    EXPECT_EQ(times_of(before, 95'000'000).size(), 5000U);
}

}  // namespace
}  // namespace tactus::test
