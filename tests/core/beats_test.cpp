#include <rapidcheck.h>

#include <numbers>

#include "core/analysis/analyze_record.h"
#include "core/ppd/classic.h"
#include "core/record/formats.h"
#include "core/rhythm/heart_rate.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

/// What is promised of beats is promised both offline and live.
class Beats : public testing::TestWithParam<Lookahead> {
protected:
    static std::vector<Beat> of(const Ecg& ecg) { return analyze(ecg, {GetParam()}).beats; }
    static int64_t errors(const Ecg& ecg, TimeSpan span = always) { return beat_errors(ecg, of(ecg), span); }
};

INSTANTIATE_TEST_SUITE_P(Ppd, Beats, testing::Values(Lookahead::offline, Lookahead::live),
                         [](const auto& mode) { return mode.param == Lookahead::live ? "live" : "offline"; });

Ecg heartless(double duration_s, const std::function<double(double, double)>& signal) {
    Ecg ecg = simulate(clean(Rhythm::asystole), duration_s);
    ecg.alter(0, always, signal);
    return ecg;
}

TEST_P(Beats, AreFoundInEveryRhythmFromTheFirstToTheLast) {
    for (const RhythmInfo& rhythm : rhythms) {
        if (rhythm.rhythm == Rhythm::vf) continue;
        EXPECT_EQ(errors(simulate({rhythm.rhythm}, 30)), 0) << rhythm.name;
        EXPECT_EQ(errors(simulate({rhythm.rhythm}, 15, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})), 0) << rhythm.name;
    }
}

TEST_P(Beats, AreFoundAtAnyRateGainOffsetAndPolarity) {
    for (const double rate_hz : {100, 128, 192, 360, 751, 2000}) {
        for (const double gain : {1e-6, -1.0, 3e5}) {
            Ecg ecg = simulate({.rate_hz = rate_hz}, 12);
            ecg.channels[0].unit = uncalibrated_unit;
            ecg.alter(0, always, [&](double, double value) { return gain * (value + 40); });
            EXPECT_EQ(errors(ecg), 0) << rate_hz << " Hz, gain " << gain;
        }
    }
}

TEST_P(Beats, AreFoundFrom20To280AMinute) {
    for (const double bpm : {20, 30, 160, 220, 280}) EXPECT_EQ(errors(simulate({.bpm = bpm}, 30)), 0) << bpm;
}

TEST_P(Beats, ATallTWaveIsNotOne) {
    for (const double size : {3.0, 4.5, -4.5}) {
        EXPECT_EQ(errors(simulate({.sizes = {.t = size}}, 30)), 0) << size;
    }
}

TEST_P(Beats, AreNotFoundWhereThereIsNoHeart) {
    Random random(7);
    for (const double level : {0.0, 512.0, -3.3}) {
        EXPECT_THAT(of(heartless(20, [&](double, double) { return level; })), testing::IsEmpty());
    }
    for (const std::string_view unit : {std::string_view("mV"), uncalibrated_unit}) {
        for (const double size : {0.01, 0.2, 5.0}) {
            for (const double mains_hz : {0, 50, 60}) {
                Ecg ecg = heartless(60, [&](double time_s, double) {
                    const double noise = random.normal() * (mains_hz > 0 ? 0.01 : 1);
                    return size * (noise + std::sin(2 * std::numbers::pi * mains_hz * time_s));
                });
                ecg.channels[0].unit = unit;
                EXPECT_EQ(of(ecg).size(), 0U) << size << " " << unit << " at " << mains_hz << " Hz";
            }
        }
    }
}

TEST_P(Beats, AreFoundAfterAFlatStart) {
    Ecg ecg = simulate({}, 40);
    ecg.alter(0, {0, 20}, [](double, double) { return 0; });
    EXPECT_EQ(errors(ecg, {20.2, 40}), 0);
}

TEST_P(Beats, AreFoundAfterOneHugeArtefact) {
    for (const double at_s : {0.1, 10.0}) {
        Ecg ecg = simulate({}, 30);
        ecg.alter(0, {at_s, at_s + 0.1}, [](double, double) { return 300; });
        EXPECT_EQ(errors(ecg, {at_s + 1.5, 30}), 0) << at_s;
    }
}

TEST_P(Beats, ZeroToThreeAreEnough) {
    for (const double duration_s : {0.0, 0.002, 0.2, 0.9, 1.7, 2.4}) {
        const Ecg ecg = simulate({}, duration_s);
        const auto expected = std::ranges::count_if(ecg.truth, [&](const TrueBeat& b) { return b.r_s < duration_s; });
        EXPECT_EQ(std::ssize(of(ecg)), expected) << duration_s;
    }
}

TEST_P(Beats, MissingSamplesHarmNothingElseAndNoIntervalSpansThem) {
    Ecg ecg = simulate({}, 30);
    ecg.alter(0, {10.1, 13.1}, [](double, double) { return missing_sample; });
    ecg.leads[0][10000] = missing_sample;
    const std::vector<Beat> beats = of(ecg);
    EXPECT_EQ(beat_errors(ecg, beats, {0, 10}) + beat_errors(ecg, beats, {13.2, 30}), 0);
    for (const Beat& beat : beats) {
        EXPECT_FALSE(beat.time_s > 10.1 && beat.time_s < 13.1);
        EXPECT_LT(beat.rr_s.value_or(0), 0.85);
        for (const auto& mark : beat.waves.at(0).marks) {
            EXPECT_FALSE(mark && (std::isnan(mark->amplitude) || TimeSpan{10.1, 13.1}.contains(mark->time_s)));
        }
    }
}

TEST_P(Beats, OneBadLeadDoesNoHarm) {
    Random random(3);
    const std::vector<std::function<double(double, double)>> faults{
        [](double, double) { return 0; }, [](double, double) { return missing_sample; },
        [&](double, double) { return 2 * random.normal(); },
        [&](double, double value) { return value + (random.chance(0.002) ? 20 : 0); }};
    for (size_t fault = 0; fault < faults.size(); ++fault) {
        for (const size_t lead : {0, 1}) {
            Ecg ecg = simulate({}, 40, {lead_ii, 10});
            ecg.alter(lead, {10, 30}, faults[fault]);
            EXPECT_EQ(errors(ecg), 0) << "fault " << fault << " on lead " << lead;
        }
    }
}

TEST_P(Beats, NoneIsLostWhenTheLeadsChangePlaces) {
    // The leads' peaks lie apart, so the joint one moves whenever a burst of noise changes their say.
    Ecg ecg = simulate({.rhythm = Rhythm::af, .rate_hz = 250}, 600, {lead_ii, lead_ii});
    ecg.leads[1].insert(ecg.leads[1].begin(), 10, 0);
    ecg.leads[1].resize(ecg.leads[0].size());
    Random random(1);
    for (const size_t lead : {0, 1}) {
        ecg.alter(lead, always, [&](double time_s, double mv) {
            return mv + (static_cast<size_t>(time_s / 1.7) % 2 == lead ? random.normal(0.08) : 0);
        });
    }
    EXPECT_EQ(errors(ecg), 0);
}

TEST_P(Beats, DoNotDependOnHowTheSamplesAreCut) {
    Ecg ecg = simulate({.rhythm = Rhythm::af, .rate_hz = 360, .noise_mv = 0.1}, 8, {lead_ii, 6});
    ecg.alter(0, {3, 3.5}, [](double, double) { return missing_sample; });
    const AnalyzerOptions options{.lookahead = GetParam(), .leads_marked = 2, .judge_quality = true};
    const auto findings_of = [&](const std::vector<size_t>& cuts) {
        // When a beat is announced is, by definition, the end of a block.
        Findings findings = analyze(ecg, options, cuts);
        for (Beat& beat : findings.beats) beat.decided_s = 0;
        for (Beat& beat : findings.announced) beat.decided_s = 0;
        return findings;
    };
    const Findings whole = findings_of({});
    ASSERT_GT(whole.beats.size(), 8U);
    EXPECT_TRUE(rc::check([&] {
        const auto cuts = *rc::gen::nonEmpty(rc::gen::container<std::vector<size_t>>(rc::gen::inRange<size_t>(1, 700)));
        const Findings cut = findings_of(cuts);
        RC_ASSERT(cut.beats == whole.beats);
        RC_ASSERT(cut.announced == whole.announced);
        RC_ASSERT(cut.quality == whole.quality);
    }));
}

TEST_P(Beats, WorkInNoiseGrowsNoFasterThanItsLength) {
    struct Counter : ppd::Probe {
        void shape(const ppd::Candidate&, std::span<const float>) override { ++questions; }
        void context(const ppd::Candidate&, std::span<const float>) override { ++questions; }
        double questions = 0;
    };
    const auto work = [](double noisy_s) {
        Ecg ecg = simulate({.rate_hz = 250}, 10 + noisy_s);
        Random random(5);
        ecg.alter(0, {10, 1e9}, [&](double, double) { return 0.4 * random.normal(); });
        Counter counter;
        analyze(ecg, {.lookahead = GetParam(), .probe = &counter});
        return counter.questions;
    };
    const double short_stretch = work(60);
    EXPECT_GT(short_stretch, 60);
    EXPECT_LT(work(600), 11 * short_stretch);
}

TEST_P(Beats, BigeminyIsCountedInFull) {
    NEEDS_DATA();
    for (const auto& [name, bpm] : {std::pair("aami3a.csv", 80), std::pair("aami3b.csv", 60)}) {
        const auto record = open_record(data("files/text/") + name, {720});
        const auto beats = find_beats(*record, std::array<size_t, 1>{0}, {GetParam()});
        EXPECT_NEAR(static_cast<double>(beats.size()) * 60 / record->info().duration_s(), bpm, 1) << name;
    }
}

TEST(Period, IsTheHeartsOwnAndNotAMultiple) {
    for (const double bpm : {40, 80, 120, 180}) {
        const Beat last = analyze(simulate({.bpm = bpm, .breathing = 0}, 20)).beats.back();
        EXPECT_NEAR(last.period_s.value_or(0), 60 / bpm, 0.016) << bpm;
    }
}

TEST(Classic, FindsTheBeatsOfASteadyRhythm) {
    const Ecg ecg = simulate({.rate_hz = 128}, 20);
    MemoryRecord record("memory", ecg.channels, ecg.leads);
    EXPECT_EQ(beat_errors(ecg, find_beats_classic(record, 0), {1, 19}), 0);
}

TEST(HeartRate, FollowsAStepWithin11SecondsAndLapsesWithTheBeats) {
    for (const double bpm : {40, 120}) {
        HeartRate rate;
        double time_s = 0;
        EXPECT_FALSE(rate.bpm(0));
        for (int i = 0; i < 20; ++i) rate.add({.time_s = time_s += 0.75, .rr_s = 0.75});
        EXPECT_NEAR(*rate.bpm(time_s), 80, 0.01);
        while (time_s < 15 + 9) rate.add({.time_s = time_s += 60 / bpm, .rr_s = 60 / bpm});
        EXPECT_NEAR(*rate.bpm(time_s), bpm, 0.01);
        EXPECT_FALSE(rate.bpm(time_s + 5));
    }
}

}  // namespace
}  // namespace tactus::test
