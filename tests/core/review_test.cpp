#include <rapidcheck.h>

#include <numbers>

#include "core/corrections/edit_store.h"
#include "core/record/formats.h"
#include "core/review/comparison.h"
#include "core/review/overview.h"
#include "core/review/results.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using corrections::Edit;
using corrections::Step;

/// A normal beat each second, from 1 to 20.
Interpretation steady_reading() {
    Interpretation interpretation;
    for (int second = 1; second <= 20; ++second)
        interpretation.beats.push_back({.time_s = 1.0 * second, .label = 'N', .follows_one = second > 1});
    return interpretation;
}

review::Results results_after(const Step& step) {
    return review::results_of(corrections::with_edits(steady_reading(), {&step, 1}));
}

TEST(Edits, ChangeTheFigures) {
    EXPECT_EQ(results_after({}).summary.heart_rate_bpm(), 60);
    EXPECT_NEAR(*results_after({{Edit::Kind::remove_beat, 5.04}}).summary.heart_rate_bpm(), 60.0 * 18 / 19, 1e-9);
    EXPECT_NEAR(*results_after({{Edit::Kind::label, 5.5, 0, "N"}}).summary.heart_rate_bpm(), 60.0 * 20 / 19, 1e-9);
    EXPECT_NEAR(*results_after({{Edit::Kind::move_beat, 5, 5.1}}).variability.sdnn_ms, std::sqrt(2 * 100.0 * 100 / 18),
                1e-3);

    const review::Results ectopic = results_after({{Edit::Kind::move_beat, 5, 4.6}, {Edit::Kind::label, 4.6, 0, "V"}});
    EXPECT_EQ(ectopic.summary.count_of('V'), 1);
    EXPECT_EQ(ectopic.variability.sdnn_ms, 0);

    const review::Results noisy = results_after({{Edit::Kind::noise, 4.5, 9.5}});
    EXPECT_EQ(noisy.summary.beat_count(), 15);
    EXPECT_EQ(noisy.summary.heart_rate_bpm(), 60);
    EXPECT_EQ(noisy.burdens.at(0).total_s, 5);

    Step marks;
    for (int second = 1; second <= 20; ++second) {
        marks.push_back({Edit::Kind::set_wave, 1.0 * second, second - 0.04, "qrs_on"});
        marks.push_back({Edit::Kind::set_wave, 1.0 * second, second + 0.36, "t_off"});
    }
    EXPECT_NEAR(*results_after(marks).intervals.qt_ms, 400, 1e-3);
}

TEST(Edits, EndTheEventsThatTheyDisprove) {
    Interpretation interpretation = steady_reading();
    for (size_t i = 2; i < 8; ++i) interpretation.beats[i].label = 'V';
    interpretation.events = {{EventKind::vt, 2.9, 8.2}, {EventKind::pause, 12, 13}};
    const std::vector<Step> steps{
        {{Edit::Kind::label, 3, 0, "N"}}, {{Edit::Kind::label, 12.5, 0, "N"}}, {{Edit::Kind::label, 4, 0, "N"}}};
    for (size_t count = 1; count <= 3; ++count)
        EXPECT_EQ(corrections::with_edits(interpretation, std::span(steps).first(count)).events.size(), 3 - count);
}

TEST(EditStore, KeepsStepsInARecordingAndBesideOtherFiles) {
    const Folder folder;
    const std::string table = folder.write("a.csv", "time_s,II\n0,1\n0.01,2\n0.02,3\n");
    format_for_writing("a.tactus").write(*open_record(table), folder / "a.tactus");
    const std::string untouched = contents_of(table);
    const Step first{{Edit::Kind::note, 1, 0, "'); DROP TABLE edits; --"}, {Edit::Kind::noise, 2, 3}};
    const Step second{{Edit::Kind::label, 4, 0, "V"}};
    for (const std::string& path : {folder / "a.tactus", table}) {
        const auto reopened = [&] { return corrections::EditStore(*open_record(path), folder / "kept"); };
        corrections::EditStore store = reopened();
        store.add(first);
        store.add(second);
        store.undo();
        EXPECT_THAT(reopened().steps(), testing::ElementsAre(first));
        store.redo();
        EXPECT_THAT(reopened().steps(), testing::ElementsAre(first, second));
        EXPECT_EQ(std::filesystem::exists(folder / "kept"), path == table);
    }
    EXPECT_EQ(contents_of(table), untouched);
    EXPECT_TRUE(corrections::EditStore(*open_record(folder.write("a.csv", "time_s,II\n0,7\n0.01,2\n")), folder / "kept")
                    .steps()
                    .empty());
}

TEST(Overview, LosesNoSpikeAtAnyZoom) {
    EXPECT_TRUE(rc::check([] {
        const int length = *rc::gen::inRange(1, 400'000).as("length");
        const int spike = *rc::gen::resize(100, rc::gen::inRange(0, length));
        std::vector<double> values(length);
        values[spike] = 1;
        MemoryRecord record("memory", {{.rate_hz = 100}}, {values});
        const TimeSpan span{*rc::gen::inRange(0, spike + 1) / 100.0 - 0.001,
                            (spike + *rc::gen::inRange(1, length + 1)) / 100.0};
        const size_t count = *rc::gen::inRange(1, 2000);
        const std::vector<review::Extremes> columns = review::Overview::of(record)->columns(0, span, count);
        RC_ASSERT(std::ranges::count(columns, 1, &review::Extremes::highest) == 1);
        const auto found =
            static_cast<double>(std::ranges::find(columns, 1, &review::Extremes::highest) - columns.begin());
        RC_ASSERT(std::abs(found - (spike / 100.0 - span.start_s) / (span.end_s - span.start_s) *
                                       static_cast<double>(count)) <= 2);
    }));
}

TEST(Variability, FindsThePowerOfKnownSwings) {
    std::vector<NormalInterval> intervals;
    for (double time_s = 0; time_s < 900;) {
        const double ms = 800 + 40 * std::sin(2 * std::numbers::pi * 0.1 * time_s) +
                          20 * std::sin(2 * std::numbers::pi * 0.25 * time_s);
        intervals.push_back({time_s += ms / 1000, static_cast<float>(ms), true});
    }
    const Variability found = measure_variability(intervals);
    EXPECT_NEAR(*found.lf_ms2, 40 * 40 / 2.0, 25);
    EXPECT_NEAR(*found.hf_ms2, 20 * 20 / 2.0, 25);
    EXPECT_NEAR(*found.sdnn_ms, std::sqrt(1000), 0.5);
    EXPECT_NEAR(*found.sd1_ms, *found.rmssd_ms / std::numbers::sqrt2, 0.05);
    EXPECT_NEAR(std::hypot(*found.sd1_ms, *found.sd2_ms), *found.sdnn_ms * std::numbers::sqrt2, 0.1);
    EXPECT_EQ(measure_variability(std::span(intervals).first(100)).lf_ms2, std::nullopt);
}

TEST(Comparison, ListsWhatEitherSideLacksOrClassesOtherwise) {
    const std::vector<Annotation> reference{{1, 'N'}, {2, 'A'}, {3, 'L'}, {3.5, '+', "(N"},
                                            {4, '['}, {6, ']'}, {7, 'V'}};
    const std::vector<Annotation> test{{1.1, 'N'}, {2, 'N'}, {3.2, 'N'}, {5, 'V'}, {7, 'V'}};
    std::string listed;
    for (const review::Disagreement& one : review::compare(reference, test).disagreements)
        listed += {one.reference.value_or('-'), one.test.value_or('-'), ' '};
    EXPECT_EQ(listed, "SN N- -N ");
}

}  // namespace
}  // namespace tactus::test
