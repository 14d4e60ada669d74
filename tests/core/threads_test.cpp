#include <gmock/gmock.h>

#include "core/analysis/analyze_record.h"
#include "core/analysis/segments.h"
#include "core/base/parallel.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;

constexpr double first_cut_s = 7168;

Findings analyze_on(size_t threads, const Ecg& ecg, AnalyzerOptions options) {
    MemoryRecord record("memory", ecg.channels, ecg.leads);
    options.threads = threads;
    Findings all;
    analyze_record(record, leads_to_analyze(record.info(), ""), options, [&](const Findings& more) {
        all.beats.insert(all.beats.end(), more.beats.begin(), more.beats.end());
        all.quality.insert(all.quality.end(), more.quality.begin(), more.quality.end());
        all.events.insert(all.events.end(), more.events.begin(), more.events.end());
        EXPECT_GE(more.share_done, all.share_done);
        all.share_done = more.share_done;
    });
    EXPECT_EQ(all.share_done, 1);
    return all;
}

TEST(Threads, LeadsGiveTheSameOnAnyNumber) {
    const Ecg ecg = simulate({.rhythm = Rhythm::af}, 60, {0, 1, 6, 8, 10});
    const std::vector<Beat> beats = analyze_on(1, ecg, {.leads_marked = 5}).beats;
    EXPECT_EQ(beat_errors(ecg, beats), 0);
    for (const size_t threads : {2, 7}) EXPECT_TRUE(analyze_on(threads, ecg, {.leads_marked = 5}).beats == beats);
}

TEST(Threads, ALongRecordShowsNoSeamAndIsTheSameOnAnyNumber) {
    const Ecg ecg = simulate({.rhythm = Rhythm::brady, .rate_hz = 128}, 9000);
    ASSERT_EQ(cut_into_segments(ecg.duration_s()).at(1).own.start_s, first_cut_s);
    const Findings found = analyze_on(1, ecg, {.names_rhythm = true});
    const Findings shared = analyze_on(3, ecg, {.names_rhythm = true});
    EXPECT_TRUE(found.beats == shared.beats && found.events == shared.events && found.quality == shared.quality);

    EXPECT_EQ(beat_errors(ecg, found.beats), 0);
    const auto after = std::ranges::lower_bound(found.beats, first_cut_s, {}, &Beat::time_s);
    EXPECT_NEAR(after->rr_s.value(), after->time_s - after[-1].time_s, 1e-3);
    EXPECT_NEAR(after->waves[0][Point::r].value().time_s, after->time_s, 0.01);
    EXPECT_EQ(after->shape, after[-1].shape);
    ASSERT_EQ(found.quality.size(), 9000U);
    for (size_t i = 0; i < found.quality.size(); ++i) ASSERT_EQ(found.quality[i].second, i);
    const auto is_whole = [](const Event& e) { return e.kind == EventKind::brady && e.start_s < 30 && e.end_s > 8990; };
    EXPECT_EQ(std::ranges::count_if(found.events, is_whole), 1);
}

TEST(Threads, ADaysLastSegmentsAreShortSoThatNoThreadIsLeftAlone) {
    for (const PatientType type : {PatientType::adult, PatientType::infant}) {
        for (double duration_s = 40'000; duration_s < 100'000; duration_s += 997) {
            const std::vector<RecordSegment> segments = cut_into_segments(duration_s, type);
            const double whole_s = segments[0].own.end_s;
            for (size_t i = 1; i < segments.size(); ++i) {
                ASSERT_EQ(segments[i].own.start_s, segments[i - 1].own.end_s);
                ASSERT_EQ(std::fmod(segments[i].own.start_s, 64), 0);
            }
            EXPECT_LT(duration_s - segments.back().own.start_s, 0.4 * whole_s);
            EXPECT_LT(duration_s - segments.end()[-2].own.start_s, 0.7 * whole_s);
            EXPECT_LT(static_cast<double>(segments.size()), duration_s / whole_s + 5);
        }
    }
}

TEST(Threads, HalfAnHoursBeatsAloneAreFoundInTwoHalvesWithNoSeam) {
    const Ecg ecg = simulate({.rhythm = Rhythm::af, .rate_hz = 360}, 1800);
    ASSERT_EQ(cut_for_beats_alone(ecg.duration_s()).size(), 2U);
    EXPECT_EQ(cut_for_beats_alone(1100).size(), 1U);
    EXPECT_EQ(cut_for_beats_alone(30000).at(1).own.start_s, first_cut_s);
    const std::vector<Beat> beats = analyze_on(1, ecg, {.leads_marked = 0}).beats;
    EXPECT_TRUE(analyze_on(2, ecg, {.leads_marked = 0}).beats == beats);
    const std::vector<Beat> whole = analyze(ecg, {.leads_marked = 0}).beats;
    ASSERT_EQ(beats.size(), whole.size());
    for (size_t i = 1; i < beats.size(); ++i) {
        ASSERT_NEAR(beats[i].time_s, whole[i].time_s, 1e-5);
        ASSERT_NEAR(beats[i].rr_s.value(), whole[i].rr_s.value(), 1e-5);
    }
}

TEST(SegmentJoiner, KeepsABeatAtTheCutOnceWhicheverSideEachSegmentPutsIt) {
    for (const double first_s : {-0.004, 0.0, 0.004}) {
        for (const double second_s : {-0.004, 0.0, 0.004}) {
            SegmentJoiner joiner(cut_into_segments(10000));
            Findings first{.beats = {{first_cut_s - 0.2}, {first_cut_s + first_s}, {first_cut_s + 0.2}}};
            Findings second{.beats = {{first_cut_s - 0.2}, {first_cut_s + second_s}, {first_cut_s + 0.2}}};
            joiner.trim(0, first);
            joiner.trim(1, second);
            EXPECT_EQ(first.beats.size() + second.beats.size(), 3U);
        }
    }
}

TEST(SegmentJoiner, JoinsAnEventOverSeveralCutsAndKeepsOneThatOnlyOneSegmentSaw) {
    SegmentJoiner joiner(cut_into_segments(20000));
    std::vector<Findings> parts{{.events = {{EventKind::af, 100, 7200, 130}, {EventKind::noise, 7160, 7170, 7163}}},
                                {.events = {{EventKind::af, 7045, 14368, 7070}}},
                                {.events = {{EventKind::af, 14210, 15000, 14240}}}};
    for (size_t i = 0; i < parts.size(); ++i) joiner.trim(i, parts[i]);
    EXPECT_TRUE(parts[0].events.empty() && parts[1].events.empty());
    EXPECT_THAT(parts[2].events, ElementsAre(Event{EventKind::af, 100, 15000, 130}));
    EXPECT_THAT(joiner.finish(), ElementsAre(Event{EventKind::noise, 7160, first_cut_s, 7163}));
}

TEST(OrderedJobs, HandsOverEverythingBeforeAFailureAndThenThrowsIt) {
    for (const size_t threads : {1, 2, 5, 8}) {
        size_t next = 0;
        const auto job = [](size_t index, const auto& give) {
            for (size_t i = 0; i < 100; ++i) give(100 * index + i);
            if (index == 3) throw std::range_error("fourth");
        };
        const auto take = [&](size_t /*index*/, size_t item) { EXPECT_EQ(item, next++); };
        EXPECT_THROW(OrderedJobs<size_t>::run(8, threads, job, take), std::range_error);
        EXPECT_EQ(next, 400U);
    }
}

TEST(OrderedJobs, ASlowJobHoldsUpNoThreadAndLetsOnlyAFewGetAhead) {
    std::atomic<size_t> finished = 0;
    const auto job = [&](size_t index, const auto& give) {
        while (index == 0 && finished < 3) std::this_thread::yield();
        if (index == 0) std::this_thread::sleep_for(std::chrono::milliseconds(50));
        give(finished++);
    };
    std::vector<size_t> ranks;
    OrderedJobs<size_t>::run(8, 2, job, [&](size_t /*index*/, size_t rank) { ranks.push_back(rank); });
    ASSERT_EQ(ranks.size(), 8U);
    EXPECT_EQ(ranks[0], 3U);
}

TEST(OrderedJobs, StopsEndlessJobsWhenTheTakerThrows) {
    const auto job = [](size_t /*index*/, const auto& give) {
        while (give(0)) std::this_thread::yield();
    };
    const auto take = [](size_t /*index*/, int /*item*/) { throw std::range_error("enough"); };
    for (const size_t threads : {3, 4}) EXPECT_THROW(OrderedJobs<int>::run(4, threads, job, take), std::range_error);
}

}  // namespace
}  // namespace tactus::test
