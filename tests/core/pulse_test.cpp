#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <numbers>

#include "core/monitor/joined_readings.h"
#include "core/monitor/stream_monitor.h"
#include "core/pulse/pulse_delay.h"
#include "core/pulse/pulse_rate.h"
#include "core/simulation/pulse_wave.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

constexpr double turn = 2 * std::numbers::pi;

std::vector<double> sampled(double duration_s, double rate_hz, const std::function<double(double)>& wave) {
    std::vector<double> samples(static_cast<size_t>(duration_s * rate_hz));
    for (size_t i = 0; i < samples.size(); ++i) samples[i] = wave(static_cast<double>(i) / rate_hz);
    return samples;
}

std::vector<double> pulses_of(const std::vector<TrueBeat>& beats, double duration_s, double rate_hz) {
    PulseWave wave;
    for (const TrueBeat& beat : beats) wave.add(beat);
    Random random(1);
    return sampled(duration_s, rate_hz, [&](double time_s) { return wave.at(time_s) + random.normal(0.005); });
}

std::vector<TrueBeat> regular(double bpm, double until_s) {
    std::vector<TrueBeat> beats(static_cast<size_t>(until_s * bpm / 60));
    for (size_t i = 0; i < beats.size(); ++i) beats[i].r_s = static_cast<double>(i + 1) * 60 / bpm;
    return beats;
}

/// What is shown after each tenth of a second.
struct Shown {
    std::vector<std::optional<double>> bpm;
    std::vector<std::optional<double>> steady_bpm;
};

Shown watch(std::span<const double> samples, double rate_hz, PatientType type = PatientType::adult) {
    PulseDetector detector(rate_hz, type);
    PulseRate rate(type);
    Shown shown;
    for (size_t done = 0; done < samples.size();) {
        const auto due = static_cast<size_t>(std::ceil(static_cast<double>(shown.bpm.size() + 1) * rate_hz / 10));
        const size_t end = std::min(due, samples.size());
        std::vector<Pulse> pulses;
        detector.push(samples.subspan(done, end - done), pulses);
        for (const Pulse& pulse : pulses) rate.add(pulse);
        shown.bpm.push_back(rate.bpm(detector.decided_s()));
        shown.steady_bpm.push_back(rate.steady_bpm(detector.decided_s()));
        done = end;
    }
    return shown;
}

int64_t count_shown(std::span<const std::optional<double>> values) {
    return std::ranges::count_if(values, [](const auto& value) { return value.has_value(); });
}

TEST(Pulse, DoesNotDependOnTheBlockSize) {
    std::vector<double> samples = pulses_of(regular(72, 20), 20, 125);
    std::fill_n(samples.begin() + 1000, 100, missing_sample);
    std::vector<Pulse> whole;
    PulseDetector(125).push(samples, whole);
    ASSERT_GE(whole.size(), 20U);
    EXPECT_TRUE(rc::check([&] {
        PulseDetector detector(125);
        std::vector<Pulse> pulses;
        for (std::span rest(samples); !rest.empty();) {
            const size_t count = std::min(*rc::gen::inRange<size_t>(1, 300), rest.size());
            detector.push(rest.first(count), pulses);
            rest = rest.subspan(count);
        }
        RC_ASSERT(pulses == whole);
    }));
}

TEST(Pulse, HasTheSameRateAtAnySampleRateGainAndPolarity) {
    Random random(2);
    for (int trial = 0; trial < 60; ++trial) {
        const double rate_hz = trial == 0 ? 25 : random.log_uniform(25, 2000);
        const double bpm = random.uniform(30, 240);
        const double gain = random.sign() * random.log_uniform(1e-6, 1e6);
        std::vector<double> samples = pulses_of(regular(bpm, 30), 25, rate_hz);
        for (double& sample : samples) sample = gain * (sample + 1000);
        EXPECT_NEAR(watch(samples, rate_hz).bpm.back().value_or(0), bpm, 0.02 * bpm) << rate_hz << " Hz, gain " << gain;
    }
}

TEST(Pulse, ScalesWithThePatient) {
    for (const auto& [type, bpm] : {std::pair(PatientType::infant, 190.0), std::pair(PatientType::mouse, 640.0)}) {
        const double speed = patient_info(type).speed;
        const Shown shown = watch(pulses_of(regular(bpm / speed, 30), 20, 500 / speed), 500, type);
        EXPECT_NEAR(shown.bpm.back().value_or(0), bpm, 2);
        EXPECT_NEAR(shown.steady_bpm.back().value_or(0), bpm, 2);
    }
}

TEST(Pulse, IsFoundUnderSwayAndHum) {
    const std::vector<double> samples = pulses_of(regular(66, 30), 20, 500);
    size_t next = 0;
    const auto disturbed = [&](double t) {
        return samples[next++] + 2 * std::sin(turn * t / 4) + std::sin(turn * 50 * t);
    };
    EXPECT_NEAR(watch(sampled(20, 500, disturbed), 500).bpm.back().value_or(0), 66, 1);
}

TEST(Pulse, InFibrillationHasARateButIsNotSteady) {
    const Ecg ecg = simulate({.rhythm = Rhythm::af}, 60);
    const Shown shown = watch(pulses_of(ecg.truth, 60, 100), 100);
    std::vector<double> rates;
    for (const auto& bpm : shown.bpm) {
        if (bpm) rates.push_back(*bpm);
    }
    ASSERT_GT(rates.size(), 480U);
    EXPECT_NEAR(mean(rates), static_cast<double>(ecg.truth.size()), 4);
    EXPECT_LT(count_shown(shown.steady_bpm), 30);
}

TEST(Pulse, TurnsToDashesWhenItStops) {
    const std::vector<double> stopping = pulses_of(regular(60, 20), 60, 100);
    for (const std::optional<double> level : {std::optional<double>(), {0.0}, {missing_sample}}) {
        std::vector<double> samples = stopping;
        if (level) std::fill(samples.begin() + 2100, samples.end(), *level);
        const Shown shown = watch(samples, 100);
        EXPECT_NEAR(shown.steady_bpm[209].value_or(0), 60, 0.5);

        // The last pulse rises at 20.2 s.
        EXPECT_EQ(count_shown(std::span(shown.steady_bpm).subspan(222)), 0);
        EXPECT_EQ(count_shown(std::span(shown.bpm).subspan(237)), 0);
    }
}

TEST(Pulse, CountsNoIntervalAcrossAGap) {
    std::vector<double> samples = pulses_of(regular(90, 40), 40, 100);
    std::fill_n(samples.begin() + 1500, 150, missing_sample);
    for (size_t i = 2000; i < samples.size(); i += 97) samples[i] = missing_sample;
    const Shown shown = watch(samples, 100);
    for (const auto& bpm : shown.bpm) EXPECT_NEAR(bpm.value_or(90), 90, 1);
    EXPECT_FALSE(shown.steady_bpm[170]);
    EXPECT_TRUE(shown.steady_bpm.back());
}

TEST(Pulse, IsNotFoundInNoise) {
    Random random(3);
    double walk = 0;
    IirFilter shaking(design_iir_low_pass(3, 2, 125));
    const std::vector<std::function<double(double)>> noises{
        [](double) { return 512; },
        [&](double) { return random.normal(); },
        [&](double) { return walk += random.normal(); },
        [&](double) { return shaking.step(random.normal()); },
        [](double time_s) { return std::sin(turn * 50.03 * time_s); },
        [&](double) { return random.chance(0.5) ? 1e300 : -std::numeric_limits<double>::infinity(); }};
    for (size_t i = 0; i < noises.size(); ++i)
        EXPECT_EQ(count_shown(watch(sampled(600, 125, noises[i]), 125).bpm), 0) << "noise " << i;
}

TEST(Pulse, ASwingingArmIsNoSteadyPulse) {
    Random random(4);
    const auto swinging = [&](double time_s) { return std::sin(turn * 1.3 * time_s) + random.normal(0.02); };
    EXPECT_EQ(count_shown(watch(sampled(120, 100, swinging), 100).steady_bpm), 0);
}

TEST(PulseDelay, NeedsPulsesThatFollowTheBeats) {
    std::vector<double> beats_s;
    std::vector<double> following_s;
    std::vector<double> unrelated_s;
    for (int i = 0; i < 10; ++i) {
        beats_s.push_back(0.8 * i);
        following_s.push_back(0.8 * i + (i == 4 ? 0.4 : 0.25));
        unrelated_s.push_back(0.73 * i);
    }
    EXPECT_NEAR(pulse_delay_s(beats_s, following_s, PatientType::adult).value_or(0), 0.25, 1e-9);
    EXPECT_FALSE(pulse_delay_s(beats_s, unrelated_s, PatientType::adult));
    EXPECT_FALSE(pulse_delay_s({}, following_s, PatientType::adult));
}

Readings readings_of(const Channel& channel, const std::vector<double>& samples, MonitorUpdate& update) {
    StreamMonitor monitor({channel}, {});
    monitor.push({0, std::ssize(samples), {samples}}, channel.rate_hz, update);
    return monitor.readings();
}

TEST(PulseDelay, IsMeasuredAcrossStreamsOnTheirCommonClock) {
    const Ecg ecg = simulate({}, 20);
    MonitorUpdate update;
    const Readings heart = readings_of(ecg.channels[0], ecg.leads[0], update);
    for (const double rate_hz : {25.0, 64.0, 2000.0}) {
        // The oximeter starts three seconds later.
        std::vector<double> samples = pulses_of(ecg.truth, 20, rate_hz);
        samples.erase(samples.begin(), samples.begin() + std::lround(3 * rate_hz));
        const Readings finger = readings_of({"PPG", "NU", rate_hz}, samples, update);
        Readings shown = heart;
        join_pulse_and_breathing(shown, {{{&heart, {500, 101}, 500}, {&finger, {0, 103}, rate_hz}}},
                                 PatientType::adult);
        EXPECT_NEAR(shown.pulse_bpm.value_or(0), 80, 1);

        // The wave starts flat, so the tangent meets the baseline a little later.
        EXPECT_NEAR(shown.pulse_delay_ms.value_or(0), 1000 * PulseWave::delay_s + 10, 15) << rate_hz;
        EXPECT_FALSE(shown.spo2_percent);
    }
}

TEST(Pulse, TraceHasNoLevelAndKeepsItsGaps) {
    std::vector<double> samples = pulses_of(regular(60, 20), 20, 100);
    for (double& sample : samples) sample += 50000;
    samples[1500] = missing_sample;
    MonitorUpdate update;
    readings_of({"IR", "counts", 100}, samples, update);
    const std::span<const float> trace = update.runs.at(0).values;
    EXPECT_TRUE(std::isnan(trace[1500]));
    EXPECT_NEAR(mean(trace.last(400)), 0, 0.02);
    EXPECT_GT(std::ranges::max(trace.last(400)), 0.5);
}

TEST(Oxygen, IsOnlyWhatADeviceSent) {
    MonitorUpdate update;
    EXPECT_EQ(readings_of({"SpO2", "%", 1}, {95, 97}, update).spo2_percent, 97);
    for (const double none : {0.0, 127.0, missing_sample})
        EXPECT_FALSE(readings_of({"SpO2", "%", 1}, {97, none}, update).spo2_percent);
    EXPECT_FALSE(readings_of({"SpO2", "counts", 1}, {97}, update).spo2_percent);
    EXPECT_FALSE(readings_of({"A2", "%", 1}, {97}, update).spo2_percent);
}

TEST(ChannelKinds, PulseAndBreathingAreKnownByTheirUsualNames) {
    for (const char* name : {"BVP", "Pulse", "IR", "PLETH,", "Finger PPG", "ir_led"})
        EXPECT_EQ(guess_channel_kind(name, "counts"), ChannelKind::pulse) << name;
    for (const char* name : {"Thorax", "Chest belt", "Abdomen", "PZT", "RIP", "Impedance", "THOR RES", "RSP"})
        EXPECT_EQ(guess_channel_kind(name, "mV"), ChannelKind::breathing) << name;
    for (const char* name :
         {"Chest", "Chest 1", "Chest strap", "Chest belt ECG", "Abdomen_1", "thorax2", "Ripple", "I"})
        EXPECT_EQ(guess_channel_kind(name, "mV"), ChannelKind::ecg) << name;
    EXPECT_EQ(guess_channel_kind("PULSE", "bpm"), ChannelKind::other);
    EXPECT_EQ(guess_channel_kind("Resp rate", "counts"), ChannelKind::other);
}

}  // namespace
}  // namespace tactus::test
