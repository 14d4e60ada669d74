#include "core/base/statistics.h"
#include "core/training/score/trials.h"
#include "tests/support/files.h"

/// Floors just under the figures in docs/accuracy.md.
namespace tactus::test {
namespace {

Score score_on(std::string_view trial) {
    return run_trial(*std::ranges::find(trials, trial, &Trial::name), data(""),
                     [](const auto&) { return &Models::built_in(); });
}

void expect_border(Score& score, Point point, double widest_ms) {
    EXPECT_LT(standard_deviation(score.errors_ms[point]), widest_ms) << point_name(point);
    EXPECT_LT(std::abs(mean(score.errors_ms[point])), 7) << point_name(point);
}

TEST(Accuracy, MitdbBeatsAndClassesOnOneLead) {
    NEEDS_DATA();
    Score score = score_on("mitdb");
    EXPECT_EQ(score.beats.truth, 109494);
    EXPECT_LE(score.beats.errors(), 115);
    EXPECT_GE(score.classes['V'].f1(), 97.3);
    EXPECT_GE(score.classes['S'].f1(), 91.5);
}

TEST(Accuracy, MitdbBeatsOnBothLeads) {
    NEEDS_DATA();
    EXPECT_LE(score_on("mitdb-both-leads").beats.errors(), 155);
}

TEST(Accuracy, MitdbBeatsLive) {
    NEEDS_DATA();
    Score score = score_on("mitdb-live");
    EXPECT_LE(score.beats.errors(), 120);
    EXPECT_LE(quantile_in_place(score.delays_s, 0.99), 0.39);
}

TEST(Accuracy, BeatsInNoiseAndOnOtherDatabases) {
    NEEDS_DATA();
    EXPECT_GE(score_on("noisy").beats.f1(), 96.2);
    EXPECT_GE(score_on("nsrdb").beats.f1(), 99.95);
    EXPECT_GE(score_on("qtdb").beats.f1(), 99.98);
}

TEST(Accuracy, LudbWaves) {
    NEEDS_DATA();
    Score score = score_on("ludb-waves");
    EXPECT_GE(score.points[Point::p].f1(), 98.7);
    EXPECT_GE(score.points[Point::qrs_on].f1(), 99.7);
    EXPECT_GE(score.points[Point::t].f1(), 99.4);
    expect_border(score, Point::p_on, 9);
    expect_border(score, Point::p_off, 9);
    expect_border(score, Point::qrs_on, 8);
    expect_border(score, Point::qrs_off, 9.5);
    expect_border(score, Point::t_off, 20);
}

TEST(Accuracy, QtdbWaves) {
    NEEDS_DATA();
    Score score = score_on("qtdb-waves");
    EXPECT_GE(score.points[Point::p].f1(), 99.4);
    EXPECT_GE(score.points[Point::t].f1(), 99.5);
    EXPECT_GE(score.points[Point::u].f1(), 60);
    expect_border(score, Point::t_off, 20);
}

}  // namespace
}  // namespace tactus::test
