#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <numbers>

#include "core/breathing/breath_detector.h"
#include "core/monitor/joined_readings.h"
#include "core/monitor/stream_monitor.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using Wave = std::function<double(double)>;

double sine(double per_min, double time_s) {
    return std::sin(2 * std::numbers::pi * per_min / 60 * time_s);
}

std::vector<double> sampled(double duration_s, double rate_hz, const Wave& wave) {
    std::vector<double> samples(static_cast<size_t>(duration_s * rate_hz));
    for (size_t i = 0; i < samples.size(); ++i) samples[i] = wave(static_cast<double>(i) / rate_hz);
    return samples;
}

/// What is shown after each second.
struct Shown {
    std::vector<std::optional<double>> per_min;
    std::vector<std::optional<double>> since_s;
};

Shown watch(const Wave& wave, double duration_s, int rate_hz = 50, PatientType type = PatientType::adult,
            std::optional<double> heart_bpm = {}) {
    const std::vector<double> samples = sampled(duration_s, rate_hz, wave);
    BreathDetector detector(rate_hz, type);
    detector.set_heart_rate(heart_bpm);
    Shown shown;
    for (std::span rest(samples); !rest.empty(); rest = rest.subspan(rate_hz)) {
        detector.push(rest.first(rate_hz));
        shown.per_min.push_back(detector.breaths_per_min());
        shown.since_s.push_back(detector.since_breath_s());
    }
    return shown;
}

int64_t count_shown(const std::vector<std::optional<double>>& values, size_t from = 0) {
    return std::ranges::count_if(std::span(values).subspan(from), [](const auto& value) { return value.has_value(); });
}

TEST(Breaths, DoNotDependOnTheBlockSize) {
    Random random(1);
    std::vector<double> samples = sampled(60, 25, [&](double time_s) { return sine(17, time_s) + random.normal(0.2); });
    std::fill_n(samples.begin() + 900, 50, missing_sample);
    BreathDetector whole(25);
    whole.push(samples);
    ASSERT_TRUE(whole.breaths_per_min());
    EXPECT_TRUE(rc::check([&] {
        BreathDetector detector(25);
        for (std::span rest(samples); !rest.empty();) {
            const size_t count = std::min(*rc::gen::inRange<size_t>(1, 300), rest.size());
            detector.push(rest.first(count));
            rest = rest.subspan(count);
        }
        RC_ASSERT(detector.breaths_per_min() == whole.breaths_per_min());
        RC_ASSERT(detector.since_breath_s() == whole.since_breath_s());
    }));
}

TEST(Breaths, HaveTheSameRateAtAnySampleRateGainAndPolarity) {
    Random random(2);
    for (int trial = 0; trial < 60; ++trial) {
        const int rate_hz = trial == 0 ? 5 : static_cast<int>(random.log_uniform(5, 1000));
        const double per_min = random.log_uniform(4, 60);
        const double gain = random.sign() * random.log_uniform(1e-6, 1e6);
        const auto wave = [&](double time_s) {
            return gain * (1000 + sine(per_min, time_s) + 0.1 * sine(85, time_s) + random.normal(0.03));
        };
        EXPECT_NEAR(watch(wave, 120, rate_hz).per_min.back().value_or(0), per_min, 0.03 * per_min) << rate_hz << " Hz";
    }
}

TEST(Breaths, ScaleWithThePatient) {
    using enum PatientType;
    for (const auto& [type, per_min, bpm] : {std::tuple(infant, 60.0, 140.0), std::tuple(infant, 90.0, 170.0),
                                             std::tuple(rat, 85.0, 350.0), std::tuple(mouse, 220.0, 600.0)}) {
        const auto wave = [breaths = per_min, heart = bpm](double t) {
            return sine(breaths, t) + 0.2 * sine(heart, t);
        };
        EXPECT_NEAR(watch(wave, 30, 125, type).per_min.back().value_or(0), per_min, 0.02 * per_min);
    }
}

TEST(Breaths, TheHeartsRippleDoesNotEndAHeldBreath) {
    for (const double bpm : {45, 60, 80, 130}) {
        Random random(3);
        const auto wave = [&](double time_s) {
            const bool is_held = time_s > 60 && time_s < 240;
            return (is_held ? 0 : sine(15, time_s)) + 0.2 * sine(bpm, time_s) + 0.01 * time_s + random.normal(0.05);
        };
        const Shown shown = watch(wave, 270);
        EXPECT_NEAR(shown.per_min[58].value_or(0), 15, 0.5);
        EXPECT_LT(shown.since_s[58].value_or(99), 3);
        for (size_t second = 70; second < 240; ++second) {
            ASSERT_FALSE(shown.per_min[second]) << bpm << " at " << second;
            ASSERT_NEAR(shown.since_s[second].value_or(0), static_cast<double>(second) - 59, 2) << bpm;
        }
        EXPECT_LT(shown.since_s[243].value_or(99), 3);
        EXPECT_NEAR(shown.per_min[255].value_or(0), 15, 1);
    }
}

TEST(Breaths, RippleAloneIsNotLearned) {
    EXPECT_EQ(count_shown(watch([](double time_s) { return sine(75, time_s); }, 60).since_s), 0);
    EXPECT_EQ(
        count_shown(watch([](double time_s) { return sine(50, time_s); }, 60, 50, PatientType::adult, 51).since_s), 0);
}

TEST(Breaths, ThatTurnShallowAreLearnedAnew) {
    const Shown shown = watch([](double time_s) { return (time_s < 60 ? 1 : 0.15) * sine(15, time_s); }, 100);
    EXPECT_NEAR(shown.per_min.back().value_or(0), 15, 0.5);
    EXPECT_LT(shown.since_s.back().value_or(99), 3);

    const auto panting = [](double time_s) { return time_s < 60 ? sine(15, time_s) : 0.2 * sine(45, time_s); };
    EXPECT_NEAR(watch(panting, 100, 50, PatientType::adult, 120).per_min.back().value_or(0), 45, 1);
}

TEST(Breaths, AMovementIsNotFollowedByAFalseApnoea) {
    Random random(4);
    const auto wave = [&](double t) { return sine(15, t) + (t > 40 && t < 70 ? random.normal(100) : 0); };
    const Shown shown = watch(wave, 120);
    for (size_t second = 20; second < 120; ++second) EXPECT_LT(shown.since_s[second].value_or(99), 8) << second;
    EXPECT_NEAR(shown.per_min.back().value_or(0), 15, 0.5);
}

TEST(Breaths, AGapIsNoApnoeaAndDoesNotEndOne) {
    const auto wave = [](double time_s) {
        const bool is_missing = (time_s > 30 && time_s < 38) || (time_s > 70 && time_s < 72);
        return is_missing ? missing_sample : sine(15, std::min(time_s, 60.0));
    };
    const Shown shown = watch(wave, 90);
    EXPECT_FALSE(shown.per_min[34] || shown.since_s[34]);
    EXPECT_LT(shown.since_s[38].value_or(99), 4);
    for (const auto& per_min : shown.per_min) EXPECT_NEAR(per_min.value_or(15), 15, 1);
    EXPECT_NEAR(shown.since_s.back().value_or(0), 29, 2);
}

TEST(Breaths, AreNotFoundInNoise) {
    Random random(5);
    double walk = 0;
    const std::vector<Wave> noises{
        [](double) { return 512; }, [](double time_s) { return time_s; }, [&](double) { return random.normal(); },
        [&](double) { return walk += random.normal(); }, [](double time_s) { return sine(60 * 50.03, time_s); }};
    for (size_t i = 0; i < noises.size(); ++i) {
        const Shown shown = watch(noises[i], 1200, 125);
        EXPECT_EQ(count_shown(shown.per_min) + count_shown(shown.since_s), 0) << "noise " << i;
    }
}

struct Derived {
    std::vector<std::optional<double>> per_min;  ///< after each second
    std::vector<float> wave;
    Readings last;
};

Derived derive(const Ecg& ecg, PatientType type = PatientType::adult, int64_t blocks_per_s = 1) {
    StreamMonitor monitor(ecg.channels, {}, type);
    Derived derived;
    const int64_t length = std::llround(ecg.rate_hz()) / blocks_per_s;
    for (int64_t first = 0; first + length <= std::ssize(ecg.leads[0]); first += length) {
        Block block{first, length};
        for (size_t i = 0; i < ecg.leads.size(); ++i) {
            for (const double value : std::span(ecg.leads[i]).subspan(first, length)) {
                block.counts.resize(i + 1);
                block.counts[i].push_back(ecg.channels[i].to_count(value));
            }
        }
        MonitorUpdate update;
        monitor.push(block, ecg.rate_hz(), update);
        for (const TraceRun& run : update.derived_breathing) {
            EXPECT_EQ(run.first_sample, std::ssize(derived.wave));
            derived.wave.insert(derived.wave.end(), run.values.begin(), run.values.end());
        }
        derived.last = monitor.readings();
        if (block.end_sample() % (length * blocks_per_s) == 0) derived.per_min.push_back(derived.last.breaths_per_min);
    }
    return derived;
}

TEST(DerivedBreathing, HasTheRateAtAnySampleRateGainAndPolarity) {
    Random random(6);
    for (const double per_min : {6, 10, 15, 22, 30}) {
        const double rate_hz = std::round(random.log_uniform(100, 2000));
        const double gain = random.sign() * random.log_uniform(0.3, 3);
        Ecg ecg = simulate({.rate_hz = rate_hz, .breaths = {per_min}}, 60);
        ecg.alter(0, always, [&](double, double value) { return gain * value; });
        const Derived derived = derive(ecg);
        EXPECT_NEAR(derived.per_min.back().value_or(0), per_min, 0.7) << rate_hz << " Hz";
        EXPECT_TRUE(derived.last.is_breathing_derived);
        EXPECT_FALSE(derived.last.since_breath_s);
    }
}

TEST(DerivedBreathing, DoesNotDependOnTheBlockSize) {
    const Ecg ecg = simulate({.rhythm = Rhythm::af}, 45, {0, lead_ii, 7});
    const Derived derived = derive(ecg);
    EXPECT_NEAR(derived.per_min.back().value_or(0), 15, 0.7);
    EXPECT_EQ(derive(ecg, PatientType::adult, 50).per_min, derived.per_min);
}

TEST(DerivedBreathing, ScalesWithThePatient) {
    Ecg ecg = simulate({.rate_hz = 250, .breaths = {20}}, 64);
    ecg.channels[0].rate_hz *= 8;
    EXPECT_NEAR(derive(ecg, PatientType::mouse).per_min.back().value_or(0), 160, 5);
}

TEST(DerivedBreathing, WaveFollowsTheChest) {
    const Derived derived = derive(simulate({}, 60));
    ASSERT_GT(derived.wave.size(), 57U * 500);
    EXPECT_TRUE(std::isnan(derived.wave[5000]));
    double in_phase = 0;
    double across = 0;
    for (size_t i = 20000; i < 28000; ++i) {
        ASSERT_LE(std::abs(derived.wave[i]), 1.1);
        in_phase += derived.wave[i] * sine(15, static_cast<double>(i) / 500) / 4000;
        across += derived.wave[i] * sine(15, static_cast<double>(i) / 500 + 1) / 4000;
    }
    EXPECT_NEAR(std::hypot(in_phase, across), 0.7, 0.15);
}

TEST(DerivedBreathing, TurnsToDashesWithoutBreathsOrBeats) {
    for (const PatientSettings& settings : {PatientSettings{.breaths = {15, 40}},
                                            {.later_rhythm = Rhythm::vf, .change_at_s = 40},
                                            {.later_rhythm = Rhythm::asystole, .change_at_s = 40}}) {
        const Derived derived = derive(simulate(settings, 120));
        EXPECT_TRUE(derived.per_min[38]);
        EXPECT_EQ(count_shown(derived.per_min, 50), 0);
        EXPECT_GE(derived.wave.size(), 115U * 500);
        EXPECT_TRUE(std::isnan(derived.wave.back()));
    }
    for (const double noise_mv : {0.0, 0.005, 0.03}) {
        const Ecg ecg =
            simulate({.bpm = 77, .rate_hz = 250, .noise_mv = noise_mv, .breathing = 0}, 120, {0, lead_ii, 7});
        EXPECT_EQ(count_shown(derive(ecg).per_min), 0) << noise_mv;
    }
}

TEST(JoinedBreathing, ABreathingChannelGoesFirstEvenWhenItShowsNoBreaths) {
    const Readings ecg{.heart_rate_bpm = 50, .breaths_per_min = 12, .is_breathing_derived = true};
    const auto joined = [&](const Readings& other) {
        Readings shown = ecg;
        join_pulse_and_breathing(shown, {{{&ecg, {}, 500}, {&other, {}, 25}}}, PatientType::adult);
        return shown;
    };
    EXPECT_EQ(joined({}).breaths_per_min, 12);
    EXPECT_TRUE(joined({}).is_breathing_derived);
    EXPECT_EQ(joined({.has_breathing_channel = true, .breaths_per_min = 14}).breaths_per_min, 14);

    const Readings apnoea = joined({.has_breathing_channel = true, .since_breath_s = 25});
    EXPECT_FALSE(apnoea.breaths_per_min || apnoea.is_breathing_derived);
    EXPECT_EQ(apnoea.since_breath_s, 25);
    EXPECT_FALSE(joined({.has_breathing_channel = true, .breaths_per_min = 51}).breaths_per_min)
        << "the heart's ripple";
}

}  // namespace
}  // namespace tactus::test
