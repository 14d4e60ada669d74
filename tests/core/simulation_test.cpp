#include <gtest/gtest.h>

#include "core/base/statistics.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

std::vector<double> intervals_of(const Ecg& ecg) {
    std::vector<double> intervals;
    for (size_t i = 1; i < ecg.truth.size(); ++i) intervals.push_back(ecg.truth[i].r_s - ecg.truth[i - 1].r_s);
    return intervals;
}

double bpm_of(const PatientSettings& settings) {
    return 60 / mean(intervals_of(simulate(settings, 60)));
}

TEST(Patient, BeatsAtThePapersRatesOrAsSet) {
    EXPECT_NEAR(bpm_of({Rhythm::brady}), 40, 0.3);
    EXPECT_NEAR(bpm_of({Rhythm::normal}), 80, 0.3);
    EXPECT_NEAR(bpm_of({Rhythm::tachy}), 120, 0.3);
    EXPECT_NEAR(bpm_of({Rhythm::normal, 63}), 63, 0.3);
}

TEST(Patient, LimbLeadsObeyEinthoven) {
    const Ecg ecg = simulate(clean(), 3, {0, 1, 2});
    for (size_t i = 0; i < ecg.leads[0].size(); ++i)
        ASSERT_NEAR(ecg.leads[0][i] + ecg.leads[2][i], ecg.leads[1][i], 0.0016);
}

TEST(Patient, RhythmsHaveTheirDefiningSigns) {
    for (const TrueBeat& beat : simulate(clean(Rhythm::block1), 10).truth) EXPECT_GT(*beat.qrs_on - *beat.p_on, 0.2);
    const auto dropping = intervals_of(simulate(clean(Rhythm::block2), 20));
    EXPECT_GT(std::ranges::max(dropping), 1.5 * std::ranges::min(dropping));
    EXPECT_LT(bpm_of({Rhythm::block3}), 45);

    const Ecg af = simulate(clean(Rhythm::af), 60);
    EXPECT_GT(standard_deviation(intervals_of(af)), 0.1);
    for (const TrueBeat& beat : af.truth) EXPECT_FALSE(beat.p);
    for (const TrueBeat& beat : simulate(clean(Rhythm::vt), 10).truth) EXPECT_GT(*beat.qrs_off - *beat.qrs_on, 0.12);

    const Ecg vf = simulate(clean(Rhythm::vf), 10);
    EXPECT_TRUE(vf.truth.empty());
    EXPECT_GT(standard_deviation(vf.leads[0]), 0.15);
    EXPECT_LT(standard_deviation(simulate(clean(Rhythm::asystole), 10).leads[0]), 0.001);
}

TEST(Patient, ChangesRhythmAtTheSetTime) {
    const Ecg ecg = simulate({.later_rhythm = Rhythm::asystole, .change_at_s = 10}, 20);
    EXPECT_NEAR(ecg.truth.back().r_s, 10, 0.75);
}

TEST(Patient, NoiseHasTheSetSize) {
    EXPECT_NEAR(
        standard_deviation(simulate({.rhythm = Rhythm::asystole, .noise_mv = 0.1, .breathing = 0}, 20).leads[0]), 0.1,
        0.003);
}

}  // namespace
}  // namespace tactus::test
