#include "core/analysis/analyze_record.h"
#include "core/analysis/summary.h"
#include "core/calibration/calibration.h"
#include "core/filter/iir.h"
#include "core/record/formats.h"
#include "core/simulation/other_signals.h"
#include "core/sync/timestamp_tracker.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

Ecg sound_of(double bpm, double rate_hz, double duration_s) {
    Ecg sound = simulate({.bpm = bpm, .rate_hz = rate_hz}, duration_s);
    sound.channels = {{.name = "PCG", .rate_hz = rate_hz}};
    Random random(1);
    sound.alter(0, always, [&](double, double) { return 512 + 10 * random.normal(); });
    for (const TrueBeat& beat : sound.truth) {
        sound.alter(0, {beat.r_s, beat.r_s + 0.6},
                    [&](double time_s, double value) { return value + 300 * heart_sound(time_s - beat.r_s, bpm); });
    }
    return sound;
}

TEST(HeartSound, TwoSoundsAreOneBeatAtAnyRate) {
    for (const double bpm : {36, 50, 80, 110, 140}) {
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
            const Ecg sound = sound_of(bpm, 376, 20);
            const std::vector<Beat> beats = analyze(sound, {lookahead}).beats;
            EXPECT_EQ(beat_errors(sound, beats, {0, 19.5}), 0) << bpm;
            const Beat& beat = beats.at(5);
            EXPECT_TRUE(beat.waves.empty());
            EXPECT_NEAR(beat.sounds[1].value().time_s - beat.sounds[0].value().time_s, 0.32 * std::sqrt(60 / bpm), 0.02)
                << bpm;
        }
    }
}

TEST(HeartSound, NoiseHumAndSilenceHaveNoBeats) {
    Random random(2);
    for (const double rate_hz : {85, 188, 751, 8000}) {
        for (const double noise : {0.0, 1.0}) {
            Ecg sound = sound_of(60, rate_hz, 30);
            sound.alter(0, always, [&](double time_s, double) {
                return 512 + noise * (random.normal() + std::sin(314 * time_s));
            });
            EXPECT_EQ(analyze(sound).beats.size(), 0U) << rate_hz;
        }
    }
}

TEST(HeartSound, AClocksTicksHaveNoSecondSound) {
    Random random(3);
    for (const double noise : {0.005, 0.03}) {
        Ecg sound = sound_of(60, 751, 20);
        sound.alter(0, always, [&](double time_s, double) { return clock_tick(time_s) + noise * random.normal(); });
        const std::vector<Beat> beats = analyze(sound, {Lookahead::live}).beats;
        EXPECT_GE(beats.size(), 18U) << noise;
        for (const Beat& beat : beats) EXPECT_FALSE(beat.sounds[1]) << noise;
    }
}

TEST(HeartSound, NoIntervalSpansAGapAndCuttingChangesNothing) {
    Ecg sound = sound_of(70, 751, 20);
    sound.alter(0, {9, 10}, [](double, double) { return missing_sample; });
    const std::vector<Beat> beats = analyze(sound).beats;
    EXPECT_GE(beats.size(), 20U);
    for (const Beat& beat : beats) EXPECT_LT(beat.rr_s.value_or(0), 1);
    EXPECT_TRUE(analyze(sound, {}, {1, 37, 500}).beats == beats);
}

TEST(HeartSound, RealRecordingsGiveTheirRate) {
    NEEDS_DATA();
    for (const auto& [name, bpm] : {std::pair("sound1.wav", 70.7), {"sound3.wav", 56.1}, {"sound5.wav", 55.0}}) {
        const auto record = open_record(data("heart-sound/") + name);
        Summary summary;
        int without_second = 0;
        for (const Beat& beat : find_beats(*record, leads_to_analyze(record->info(), ""))) {
            summary.add(beat);
            without_second += !beat.sounds[1];
        }
        EXPECT_LE(without_second, 1) << name;
        EXPECT_NEAR(summary.heart_rate_bpm().value(), bpm, 1) << name;
    }
}

TEST(Wav, ReadsCountsAndRefusesACutHeader) {
    using namespace std::string_view_literals;
    const Folder folder;
    const auto bytes =
        "RIFF\x2C\0\0\0WAVEfmt \x10\0\0\0\1\0\2\0\xE8\3\0\0\xA0\x0F\0\0\4\0\x10\0data\x08\0\0\0\1\0\2\0\xFF\xFF\4\0"sv;
    const auto record = open_record(folder.write("a.bin", bytes));
    EXPECT_EQ(record->info().channels.at(1), (Channel{.name = "PCG2", .rate_hz = 1000}));
    EXPECT_THAT(record->read_all(0), testing::ElementsAre(1, -1));
    EXPECT_THAT(refusal([&] { open_record(folder.write("cut.wav", bytes.substr(0, 20))); }),
                testing::HasSubstr("cut.wav"));
}

TEST(Pulse, IsMeasuredThroughAnAcCoupledInput) {
    IirFilter coupling(design_iir_high_pass(0.5, 1, 500));
    IirFilter smoothing(design_iir_low_pass(40, 2, 500));
    std::vector<double> counts(2500);
    for (size_t i = 0; i < counts.size(); ++i) {
        counts[i] = 512 + 200 * smoothing.step(coupling.step(calibration_pulse_mv(static_cast<double>(i) / 500)));
    }
    EXPECT_NEAR(measure_pulse(counts, 500).value().step, 200, 5);
}

TEST(TimestampTracker, FindsTheRateLossesAndRestartsAcrossAWrap) {
    TimestampTracker follower(130, 10);
    for (int packet = 0; packet < 40; ++packet) {
        if (packet == 1 || packet == 30 || packet == 31) continue;
        EXPECT_EQ(follower.advance(std::fmod(packet * 73 / 128.0, 10), 73), packet == 2    ? 73
                                                                            : packet == 32 ? 146
                                                                                           : 0)
            << packet;
    }
    EXPECT_NEAR(follower.rate_hz(), 128, 1e-6);

    TimestampTracker restarted(130, 86400);
    restarted.advance(500, 73);
    EXPECT_EQ(restarted.advance(0.5, 73), 1);
}

}  // namespace
}  // namespace tactus::test
