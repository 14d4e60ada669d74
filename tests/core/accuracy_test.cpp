#include "core/base/statistics.h"
#include "core/training/score/trials.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"

/// Floors just under the figures in docs/accuracy.md. Unless a test says otherwise, no weights have seen their patient.
namespace tactus::test {
namespace {

Score score_on(std::string_view trial, const ModelChoice& models_for = unseen) {
    return run_trial(*std::ranges::find(trials, trial, &Trial::name), data(""), models_for);
}

const Models* shipped(const std::filesystem::path& /*header*/) {
    return &Models::built_in();
}

void expect_classes(Score& score, double least_v, double least_s) {
    EXPECT_GE(score.classes['V'].f1(), least_v);
    EXPECT_GE(score.classes['S'].f1(), least_s);
}

void expect_border(Score& score, Point point, double widest_ms) {
    EXPECT_LT(standard_deviation(score.errors_ms[point]), widest_ms) << point_name(point);
    EXPECT_LT(std::abs(mean(score.errors_ms[point])), 7) << point_name(point);
}

TEST(Accuracy, MitdbOnOneLeadAndBetterOnBoth) {
    NEEDS_DATA();
    Score one = score_on("mitdb");
    EXPECT_EQ(one.beats.truth, 109494);
    EXPECT_LE(one.beats.errors(), 130);
    expect_classes(one, 95.8, 71);
    Score both = score_on("mitdb-both-leads");
    EXPECT_LE(both.beats.errors(), 70);
    expect_classes(both, 97.5, 81);
}

TEST(Accuracy, MitdbLive) {
    NEEDS_DATA();
    Score score = score_on("mitdb-live");
    EXPECT_LE(score.beats.errors(), 135);
    expect_classes(score, 95, 66);
    EXPECT_LE(quantile_in_place(score.delays_s, 0.99), 0.42);
}

TEST(Accuracy, SvdbClassesAndRunsAndNoMoreErrorsOnBothLeads) {
    NEEDS_DATA();
    Score both = score_on("svdb-both-leads");
    EXPECT_LE(both.beats.errors(), std::min<int64_t>(score_on("svdb").beats.errors(), 52));
    expect_classes(both, 90.4, 78.5);
    EXPECT_GE(both.runs[EventKind::couplet].f1(), 89);
    EXPECT_GE(both.runs[EventKind::v_run].f1(), 84);
    EXPECT_GE(both.runs[EventKind::bigeminy].f1(), 80);
    EXPECT_GE(both.runs[EventKind::trigeminy].f1(), 88);
    EXPECT_GE(both.runs[EventKind::s_run].f1(), 44);
}

TEST(Accuracy, SvdbLive) {
    NEEDS_DATA();
    Score score = score_on("svdb-live");
    expect_classes(score, 89.6, 75.5);
}

TEST(Accuracy, BeatsInNoiseAndOnOtherDatabases) {
    NEEDS_DATA();
    EXPECT_GE(score_on("noisy").beats.f1(), 96.5);
    Score both = score_on("noisy-both-leads");
    EXPECT_GE(both.beats.f1(), 99.7);
    expect_classes(both, 97, 90);
    EXPECT_GE(score_on("nsrdb").beats.f1(), 99.95);
    EXPECT_LE(score_on("qtdb").beats.errors(), 7);
}

TEST(Accuracy, TheShippedWeightsDoBetterOnThePatientsTheyHaveSeen) {
    NEEDS_DATA();
    Score mitdb = score_on("mitdb", shipped);
    EXPECT_LE(mitdb.beats.errors(), 115);
    expect_classes(mitdb, 97.3, 85);
    Score svdb = score_on("svdb-live", shipped);
    expect_classes(svdb, 91, 80);
}

TEST(Accuracy, Waves) {
    NEEDS_DATA();
    Score ludb = score_on("ludb-waves");
    EXPECT_GE(ludb.points[Point::p].f1(), 96.2);
    EXPECT_GE(ludb.points[Point::qrs_on].f1(), 99.6);
    EXPECT_GE(ludb.points[Point::t].f1(), 99.3);
    expect_border(ludb, Point::t_off, 22.5);
    Score qtdb = score_on("qtdb-waves");
    EXPECT_GE(qtdb.points[Point::p].f1(), 96.5);
    EXPECT_GE(qtdb.points[Point::t].f1(), 96.8);
    EXPECT_GE(qtdb.points[Point::u].f1(), 50);
    expect_border(qtdb, Point::t_off, 28.5);
}

TEST(Accuracy, WavesWithAllLeads) {
    NEEDS_DATA();
    Score ludb = score_on("ludb-all-leads");
    EXPECT_GE(ludb.points[Point::p].f1(), 97.9);
    expect_border(ludb, Point::t_off, 21.5);
    Score qtdb = score_on("qtdb-both-leads");
    EXPECT_GE(qtdb.points[Point::p].f1(), 96.8);
    EXPECT_GE(qtdb.points[Point::u].f1(), 58.3);
    expect_border(qtdb, Point::t_off, 27.5);
}

TEST(Accuracy, LudbWavesWithTheShippedWeights) {
    NEEDS_DATA();
    Score score = score_on("ludb-waves", shipped);
    EXPECT_GE(score.points[Point::p].f1(), 98.7);
    EXPECT_GE(score.points[Point::qrs_on].f1(), 99.7);
    EXPECT_GE(score.points[Point::t].f1(), 99.4);
    expect_border(score, Point::p_on, 9);
    expect_border(score, Point::p_off, 9);
    expect_border(score, Point::qrs_on, 8);
    expect_border(score, Point::qrs_off, 9.5);
    expect_border(score, Point::t_off, 20);
}

TEST(Accuracy, QtdbWavesWithTheShippedWeights) {
    NEEDS_DATA();
    Score score = score_on("qtdb-waves", shipped);
    EXPECT_GE(score.points[Point::p].f1(), 99.4);
    EXPECT_GE(score.points[Point::t].f1(), 99.5);
    EXPECT_GE(score.points[Point::u].f1(), 60);
    expect_border(score, Point::t_off, 20);
}

}  // namespace
}  // namespace tactus::test
