// A record's plain beats are settled without the networks. These tests hold that against the analysis that asks them
// all.
#include <gtest/gtest.h>

#include "core/ppd/waves/beat_cluster.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

std::vector<Beat> beats_of(const Ecg& ecg, Lookahead lookahead = Lookahead::offline) {
    std::vector<Beat> beats = analyze(ecg, {.lookahead = lookahead}).beats;
    std::erase_if(beats, [&](const Beat& beat) { return beat.time_s > ecg.duration_s() - 1; });
    return beats;
}

void expect_same_as_thorough(const Ecg& ecg, std::initializer_list<Point> points, double tolerance_s) {
    const std::vector<Beat> quick = beats_of(ecg);
    const std::vector<Beat> thorough = beats_of(ecg, Lookahead::thorough);
    ASSERT_EQ(quick.size(), thorough.size());
    for (size_t i = 0; i < quick.size(); ++i) {
        SCOPED_TRACE(quick[i].time_s);
        ASSERT_EQ(quick[i].time_s, thorough[i].time_s);
        ASSERT_EQ(quick[i].label, thorough[i].label);
        for (const Point point : points) {
            const std::optional<Mark>& mark = quick[i].waves.at(0)[point];
            const std::optional<Mark>& asked = thorough[i].waves.at(0)[point];
            ASSERT_EQ(mark.has_value(), asked.has_value()) << point_name(point);
            ASSERT_NEAR(mark.value_or(Mark()).time_s, asked.value_or(Mark()).time_s, tolerance_s) << point_name(point);
        }
    }
}

TEST(Shortcuts, LeaveASteadyRhythmAsItWas) {
    for (const Rhythm rhythm : {Rhythm::brady, Rhythm::normal, Rhythm::tachy, Rhythm::block1}) {
        SCOPED_TRACE(rhythm_info(rhythm).name);
        expect_same_as_thorough(simulate({.rhythm = rhythm}, 180),
                                {Point::p_on, Point::p, Point::qrs_on, Point::qrs_off, Point::t, Point::t_off}, 0.012);
    }
}

TEST(Shortcuts, FollowAPrIntervalThatChangesFromBeatToBeat) {
    for (const Rhythm later : {Rhythm::block1, Rhythm::block2}) {
        SCOPED_TRACE(rhythm_info(later).name);
        const Ecg ecg = simulate({.later_rhythm = later, .change_at_s = 120}, 180);
        const std::vector<Beat> quick = beats_of(ecg);
        const std::vector<Beat> thorough = beats_of(ecg, Lookahead::thorough);
        ASSERT_EQ(quick.size(), thorough.size());
        size_t missed = 0;
        for (size_t i = 0; i < quick.size(); ++i) {
            const double true_s = ecg.truth.at(i).p.value();
            const double quick_s = quick[i].waves.at(0)[Point::p].value_or(Mark()).time_s;
            const double thorough_s = thorough[i].waves.at(0)[Point::p].value_or(Mark()).time_s;
            if (std::abs(quick_s - true_s) < 0.012) continue;
            ++missed;
            EXPECT_NEAR(quick_s, thorough_s, 0.012) << "the network itself finds the P wave at " << true_s;
        }
        EXPECT_LT(missed, quick.size() / 15);
    }
}

TEST(Shortcuts, LendNoPWaveToTheOneBeatThatLacksIt) {
    Ecg ecg = simulate({}, 180);
    const Ecg without = simulate({.sizes = {.p = 0}}, 180);
    for (size_t beat = 100; beat < 200; beat += 23) {
        ecg.alter(0, {ecg.truth[beat].r_s - 0.3, ecg.truth[beat].r_s}, [&](double time_s, double /*value*/) {
            return without.leads[0][std::lround(time_s * ecg.rate_hz())];
        });
    }
    expect_same_as_thorough(ecg, {Point::p}, 0.012);
    const std::vector<Beat> beats = analyze_whole(ecg).beats;
    for (size_t beat = 95; beat < 200; ++beat)
        EXPECT_EQ(beats.at(beat).waves[0][Point::p].has_value(), beat < 100 || (beat - 100) % 23 != 0) << beat;
}

TEST(Shortcuts, PassOverNoLowBeatThatComesInTime) {
    Ecg ecg = simulate({.breathing = 0}, 120);
    const double time_s = ecg.truth.at(100).r_s;
    ecg.alter(0, {time_s - 0.3, time_s + 0.45}, [](double /*time_s*/, double value) { return 0.2 * value; });
    EXPECT_EQ(beat_errors(ecg, beats_of(ecg), {0, 119}), 0);
}

TEST(Shortcuts, LendNoVerdictToAnEarlyArtefactThatLooksLikeAComplex) {
    const Ecg clean = simulate({.rhythm = Rhythm::brady, .breathing = 0}, 120);
    for (const double share : {0.62, 0.68, 0.74}) {
        SCOPED_TRACE(share);
        const double r_s = clean.truth.at(60).r_s;
        const double late_s = share * (clean.truth.at(61).r_s - r_s);
        Ecg ecg = clean;
        ecg.alter(0, {r_s + late_s - 0.05, r_s + late_s + 0.05}, [&](double time_s, double value) {
            return value + 1.4 * clean.leads[0][std::lround((time_s - late_s) * clean.rate_hz())];
        });
        const std::vector<Beat> beats = beats_of(ecg);
        ASSERT_EQ(beats.at(60).confidence, beats.at(59).confidence) << "the beats before it share one verdict";
        const bool is_rejected = beats.at(61).time_s > r_s + late_s + 0.05;
        EXPECT_TRUE(is_rejected || beats.at(61).confidence < beats.at(60).confidence);
    }
}

TEST(Shortcuts, DoNotDependOnWhereTheBlocksEnd) {
    const Ecg ecg =
        simulate({.rate_hz = 360, .noise_mv = 0.03, .later_rhythm = Rhythm::af, .change_at_s = 70}, 120, {1, 6});
    const auto beats_with = [&](const std::vector<size_t>& cuts) {
        std::vector<Beat> beats = analyze(ecg, {.leads_marked = 2}, cuts).beats;
        for (Beat& beat : beats) beat.decided_s = 0;
        return beats;
    };
    const std::vector<Beat> whole = beats_with({});
    EXPECT_TRUE(beats_with({1, 7, 300}) == whole);
    EXPECT_TRUE(beats_with({5}) == whole);
}

class Loans : public testing::Test {
protected:
    Loans() {
        for (size_t i = 0; i < own_.size(); ++i) own_[i] = 0.01F * static_cast<float>(i * i % 7);
        places[Point::qrs_on] = -10;
        places[Point::qrs_off] = 12;
    }

    /// How many of so many beats the network is asked about, if it answers with `places` after `change`.
    int asked_of(
        int beats, int64_t interval, const std::function<void()>& change = [] {}) {
        const ppd::AlignedBeat beat{&own_[ppd::beat_before], cluster_.centred(), interval, interval};
        int asked = 0;
        for (int i = 0; i < beats; ++i) {
            if (cluster_.marks.lend(beat)) continue;
            change();
            cluster_.marks.learn(beat, places);
            ++asked;
        }
        return asked;
    }

    ppd::WavePlaces places;

private:
    std::array<float, ppd::beat_before + ppd::beat_after> own_{};
    ppd::BeatCluster cluster_;
};

TEST_F(Loans, BeginAfterADozenBeatsAndAreStillCheckedNowAndThen) {
    EXPECT_EQ(asked_of(12, 200), 12);
    EXPECT_EQ(asked_of(490, 200), 10);
    EXPECT_EQ(asked_of(3, 140), 3) << "another interval has marks of its own";
}

TEST_F(Loans, AreNotMadeWhileTheNetworkWavers) {
    EXPECT_EQ(asked_of(200, 200, [&] { places[Point::qrs_on] = -25 - places[Point::qrs_on]; }), 200);
}

}  // namespace
}  // namespace tactus::test
