#include <gmock/gmock.h>

#include "core/analysis/corrected.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/segments.h"
#include "core/review/analysis_bytes.h"
#include "core/review/reviewed.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using corrections::Edit;

constexpr std::array<size_t, 1> only_lead{0};

TEST(Provisional, EachSegmentBringsItsFinalBeatsAndChangesNoResult) {
    // The second of three segments has no beat to tell of its end.
    Ecg ecg = simulate({.rate_hz = 100}, 16200);
    for (const TimeSpan lost : {TimeSpan{1000, 1060}, {7000, 14500}})
        ecg.alter(0, lost, [](double, double) { return missing_sample; });
    MemoryRecord record("memory", ecg.channels, ecg.leads);
    const std::vector<RecordSegment> segments = cut_into_segments(ecg.duration_s());
    const Interpretation plain = *interpret_record(record, only_lead, {.threads = 2});
    for (const size_t threads : {1, 2}) {
        std::vector<Interpretation> parts;
        const Interpretation whole = *interpret_record(record, only_lead, {.threads = threads}, {}, {},
                                                       [&](Interpretation part) { parts.push_back(std::move(part)); });
        EXPECT_EQ(review::pack_analysis(whole), review::pack_analysis(plain));
        ASSERT_EQ(parts.size(), segments.size() - 1);
        for (size_t i = 0; i < parts.size(); ++i) {
            EXPECT_EQ(parts[i].duration_s, segments[i].own.end_s);
            EXPECT_THAT(parts[i].beats, testing::ElementsAreArray(whole.beats_in({0, parts[i].duration_s})));
            EXPECT_THAT(parts[i].events, testing::Contains(whole.events.at(0)));
            EXPECT_EQ(parts[i].events.back().kind, EventKind::gap);
            EXPECT_NEAR(parts[i].events.back().start_s, 7000, 1);
            EXPECT_EQ(parts[i].events.back().end_s, parts[i].duration_s);
            EXPECT_EQ(std::ranges::count(parts[i].events, EventKind::asystole, &Event::kind), 0);
        }
    }
}

TEST(Provisional, CorrectionsOfLaterFindingsWaitAndNothingIsSigned) {
    Interpretation so_far{.duration_s = 100};
    for (int second = 0; second < 100; ++second)
        so_far.beats.push_back({.time_s = second + 0.5, .label = 'N', .follows_one = second > 0});
    std::vector<corrections::Step> steps{{{Edit::Kind::label, 10.5, 0, "V"}},
                                         {{Edit::Kind::label, 106, 0, "V"}},
                                         {{Edit::Kind::episode, 200, 260, "af"}},
                                         {{Edit::Kind::episode, 80, 150, "flutter"}},
                                         {{Edit::Kind::note, 250, 0, "dizzy"}}};
    const auto provisional = [&] { return review::provisional_review_of(so_far, 300, steps); };

    // Even a signature that fits the findings so far is none.
    steps.push_back(signing(provisional().interpretation, "Reader", 0));
    const auto [interpretation, results, comparison] = provisional();
    EXPECT_FALSE(interpretation.reading.signature);
    EXPECT_EQ(results.whole.span.end_s, 100);
    EXPECT_EQ(results.whole.beats, 100);
    EXPECT_EQ(results.whole.ventricular.beats, 1);
    ASSERT_EQ(interpretation.events.size(), 1U);
    EXPECT_EQ(interpretation.events[0].end_s, 100);
    EXPECT_EQ(interpretation.notes.at(0).time_s, 250);
    EXPECT_FALSE(results.variability.rmssd_ms);
}

}  // namespace
}  // namespace tactus::test
