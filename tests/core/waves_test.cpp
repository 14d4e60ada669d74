#include <gtest/gtest.h>

#include "core/rhythm/intervals.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

std::optional<double> true_time(const TrueBeat& beat, Point peak) {
    const std::map<Point, std::optional<double>> times{{Point::p, beat.p}, {Point::q, beat.q}, {Point::r, beat.r_s},
                                                       {Point::s, beat.s}, {Point::t, beat.t}, {Point::u, beat.u}};
    return times.at(peak);
}

/// All but a last beat whose waves the end of the signal cuts off.
std::vector<Beat> whole_beats(const Ecg& ecg, const AnalyzerOptions& options = {}) {
    std::vector<Beat> beats = analyze(ecg, options).beats;
    std::erase_if(beats, [&](const Beat& beat) { return beat.time_s > ecg.duration_s() - 0.8; });
    EXPECT_GT(beats.size(), 5U);
    return beats;
}

void expect_true_peaks(const Ecg& ecg, Lookahead lookahead) {
    const std::vector<Beat> beats = whole_beats(ecg, {lookahead});
    for (size_t i = 0; i < beats.size(); ++i) {
        for (const Point peak : peak_points) {
            const auto& mark = beats[i].waves.at(0)[peak];
            const auto truth = true_time(ecg.truth.at(i), peak);
            ASSERT_EQ(mark.has_value(), truth.has_value()) << point_name(peak) << " of beat " << i;
            ASSERT_NEAR(mark ? mark->time_s : 0, truth.value_or(0), 0.008) << point_name(peak) << " of beat " << i;
        }
    }
}

TEST(Waves, AllSixPeaksAreWithin8MillisecondsInSinusRhythms) {
    for (const Rhythm rhythm : {Rhythm::brady, Rhythm::normal, Rhythm::tachy}) {
        for (const double rate_hz : {250, 500, 1000}) {
            SCOPED_TRACE(std::string(rhythm_info(rhythm).name) + " at " + std::to_string(rate_hz));
            const Ecg ecg = simulate({.rhythm = rhythm, .rate_hz = rate_hz, .noise_mv = 0}, 20);
            expect_true_peaks(ecg, Lookahead::offline);
            expect_true_peaks(ecg, Lookahead::live);
        }
    }
}

TEST(Waves, AWaveThatIsNotThereGetsNoMark) {
    for (const WaveSizes& sizes : {WaveSizes{.p = 0}, {.q = 0}, {.s = 0}, {.q = 0, .s = 0}, {.u = 0}}) {
        for (const double noise_mv : {0.0, 0.005}) {
            const Ecg ecg = simulate({.noise_mv = noise_mv, .sizes = sizes}, 20);
            for (const Beat& beat : whole_beats(ecg)) {
                for (const Point peak : peak_points) {
                    ASSERT_EQ(beat.waves.at(0)[peak].has_value(), true_time(ecg.truth[3], peak).has_value())
                        << point_name(peak) << " at " << beat.time_s << " with noise " << noise_mv;
                }
            }
        }
    }
}

TEST(Waves, FibrillationHasNoP) {
    for (const Beat& beat : whole_beats(simulate({Rhythm::af}, 60)))
        EXPECT_FALSE(beat.waves.at(0)[Point::p]) << beat.time_s;
}

TEST(Waves, InvertingTheLeadMovesNoMark) {
    Ecg ecg = simulate(clean(), 15);
    const std::vector<Beat> upright = whole_beats(ecg);
    ecg.alter(0, always, [](double, double value) { return -value; });
    const std::vector<Beat> inverted = whole_beats(ecg);
    ASSERT_EQ(inverted.size(), upright.size());
    for (size_t i = 0; i < upright.size(); ++i) {
        EXPECT_NEAR(inverted[i].time_s, upright[i].time_s, 0.001);
        for (const Point peak : {Point::p, Point::r, Point::t}) {
            const Mark mark = inverted[i].waves.at(0)[peak].value();
            EXPECT_NEAR(mark.time_s, upright[i].waves[0][peak]->time_s, 0.002) << point_name(peak);
            EXPECT_NEAR(mark.amplitude, -upright[i].waves[0][peak]->amplitude, 0.02) << point_name(peak);
        }
    }
}

TEST(Waves, AmplitudesAndIntervalsAreTheTrueOnes) {
    const Ecg ecg = simulate(clean(), 15);
    const Beat beat = whole_beats(ecg).at(6);
    const TrueBeat& truth = ecg.truth[6];
    for (const Point peak : peak_points) {
        const double true_mv = ecg.leads[0][std::lround(*true_time(truth, peak) * ecg.rate_hz())];
        EXPECT_NEAR(beat.waves[0][peak].value().amplitude, true_mv, 0.02 + 0.02 * true_mv) << point_name(peak);
    }
    const Intervals intervals = measure_intervals(beat);
    EXPECT_NEAR(intervals.pr_ms.value(), 1000 * (*truth.qrs_on - *truth.p_on), 10);
    EXPECT_NEAR(intervals.qrs_ms.value(), 1000 * (*truth.qrs_off - *truth.qrs_on), 10);
    EXPECT_NEAR(intervals.qt_ms.value(), 1000 * (*truth.t_off - *truth.qrs_on), 12);
    EXPECT_NEAR(intervals.qtc_ms.value(), *intervals.qt_ms / std::cbrt(0.75), 1);
    EXPECT_NEAR(intervals.qtc_bazett_ms.value(), *intervals.qt_ms / std::sqrt(0.75), 1);
}

TEST(Waves, TheStLevelIsMeasuredAgainstTheLevelBeforeTheComplex) {
    Ecg ecg = simulate(clean(), 15);
    const double before = measure_intervals(whole_beats(ecg).at(6)).st_level.value();
    for (const TrueBeat& beat : ecg.truth)
        ecg.alter(0, {*beat.s, *beat.t}, [](double, double mv) { return mv + 0.15; });
    ecg.alter(0, always, [](double, double mv) { return mv + 3; });
    EXPECT_NEAR(measure_intervals(whole_beats(ecg).at(6)).st_level.value() - before, 0.15, 0.03);
}

TEST(Waves, EveryLeadCanBeMarked) {
    const Ecg ecg = simulate({}, 10, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
    const Beat beat = whole_beats(ecg, {.leads_marked = 12}).at(4);
    ASSERT_EQ(beat.waves.size(), 12U);
    for (const Waves& waves : beat.waves) {
        EXPECT_NEAR(waves[Point::qrs_on].value().time_s, *ecg.truth[4].qrs_on, 0.025) << waves.lead;
    }
}

TEST(Classes, SinusBeatsAreNormalAndARunOfWideOnesVentricular) {
    const Ecg ecg = simulate({.later_rhythm = Rhythm::vt, .change_at_s = 30}, 40);
    for (const Beat& beat : whole_beats(ecg)) {
        if (std::abs(beat.time_s - 30) < 1) continue;
        EXPECT_EQ(beat.label, beat.time_s < 30 ? 'N' : 'V') << beat.time_s;
    }
}

TEST(Quality, NamesWhatIsWrongWithEachLead) {
    Ecg ecg = simulate({}, 30, {lead_ii, lead_ii, lead_ii, lead_ii, lead_ii});
    Random random(1);
    ecg.alter(1, {10, 20}, [&](double, double mv) { return mv + 0.6 * random.normal(); });
    ecg.alter(2, {10, 20}, [](double, double) { return 0.1; });
    ecg.alter(3, {10, 20}, [](double, double mv) { return std::min(8 * mv, 1.5); });
    ecg.alter(4, {10, 20}, [](double, double) { return missing_sample; });
    const auto seconds = analyze(ecg, {.judge_quality = true}).quality;
    ASSERT_EQ(seconds.size(), 30U);
    using enum Quality;
    for (const size_t second : {2, 7, 24, 28}) EXPECT_EQ(seconds[second].leads, std::vector(5, good)) << second;
    for (const size_t second : {12, 15, 18}) {
        EXPECT_EQ(seconds[second].leads, (std::vector{good, noisy, flat, clipped, lead_off})) << second;
    }
}

}  // namespace
}  // namespace tactus::test
