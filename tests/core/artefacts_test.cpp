#include <gmock/gmock.h>

#include <numbers>

#include "core/analysis/segments.h"
#include "core/base/statistics.h"
#include "core/filter/iir.h"
#include "core/training/fit/strip.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"
#include "tests/support/signals.h"

/// What is not the heart's doing raises no lethal alarm, and hides none.
namespace tactus::test {
namespace {

using std::numbers::pi;
using testing::Contains;
using testing::ElementsAre;

const auto nothing_lethal = testing::Each(testing::Not(testing::AnyOf("vf", "vt", "asystole")));

Findings watch(const Ecg& ecg) {
    return analyze_whole(ecg, {Lookahead::live});
}

void add_channel(Ecg& ecg, const std::string& name, const std::string& unit,
                 const std::function<double(double)>& value_at) {
    ecg.channels.insert(ecg.channels.begin(), {name, unit, ecg.rate_hz()});
    ecg.leads.insert(ecg.leads.begin(), ecg.leads[0]);
    ecg.alter(0, always, [&](double time_s, double) { return value_at(time_s); });
}

TEST(Artefacts, RecordedNoiseDownTo0DecibelsIsNeverLethal) {
    NEEDS_DATA();
    for (const char* noise_name : {"em", "ma"}) {
        const std::vector<double> noise = fit::load_strip(data("noise/") + noise_name + ".hea", "").leads[0];
        size_t start = 0;
        for (const char* name : {"100", "103", "112", "117", "212", "234"}) {
            const std::string header = data("mitdb/") + name + ".hea";
            const fit::Strip strip = fit::load_strip(header, "atr").cut(std::array<size_t, 1>{0}, 0, 140);
            for (const double decibels : {6, 0}) {
                // As in WFDB's nst: a sine as tall as QRS, against the noise's variance within each second.
                const std::span part = std::span(noise).subspan(std::exchange(start, start + strip.leads[0].size()),
                                                                strip.leads[0].size());
                double variance = 0;
                for (size_t second = 0; second < 140; ++second)
                    variance += std::pow(standard_deviation(part.subspan(360 * second, 360)), 2) / 140;
                const double gain = strip.qrs_size(0) / std::sqrt(8 * variance * std::pow(10, decibels / 10));
                Ecg ecg{{{"II", "mV", 360}}, strip.leads};
                ecg.alter(0, {20, 140}, [&](double time_s, double mv) {
                    return mv + gain * (part[std::llround(360 * time_s)] - part[7200]);
                });
                EXPECT_THAT(
                    names_of(analyze_whole(ecg, {.lookahead = Lookahead::live, .models = unseen(header)}).events),
                    nothing_lethal)
                    << name << " with " << noise_name << " at " << decibels << " dB";
            }
        }
    }
}

TEST(Artefacts, TheSwayOfRunningLeavesTheBeatsAndRaisesNothingLethal) {
    for (const double step_hz : {1.8, 2.4, 2.9}) {
        Ecg ecg = simulate({.bpm = 150}, 40);
        ecg.alter(0, {10, 40}, [&](double time_s, double mv) {
            return mv + std::min(1.5, time_s - 10) * std::sin(2 * pi * step_hz * time_s);
        });
        const Findings found = watch(ecg);
        EXPECT_THAT(names_of(found.events), nothing_lethal) << step_hz;
        EXPECT_LE(beat_errors(ecg, found.beats), 2) << step_hz;
    }
}

TEST(Artefacts, AnAccelerometerExplainsASwayThatHidesTheBeatsButNeverAFibrillation) {
    const auto swing = [](double time_s) { return time_s < 15 ? 0 : std::sin(2 * pi * 3.2 * time_s); };
    Ecg loose = simulate({}, 40);
    loose.alter(0, {15, 40}, [&](double time_s, double) { return swing(time_s); });
    EXPECT_THAT(names_of(watch(loose).events), Contains(testing::AnyOf("vf", "vt")));
    Ecg still = loose;
    add_channel(still, "Acc Z", "g", [&](double time_s) { return 1 + 0.02 * swing(time_s); });
    EXPECT_THAT(names_of(watch(still).events), Contains(testing::AnyOf("vf", "vt")));
    add_channel(loose, "Acc Z", "g", [&](double time_s) { return 1 + 0.6 * std::sin(2 * pi * 3.2 * time_s + 1); });
    EXPECT_THAT(names_of(watch(loose).events), testing::AllOf(nothing_lethal, Contains("noise")));

    for (const double shake_hz : {1.8, 2.5, 3.2}) {
        Ecg ecg = simulate({.later_rhythm = Rhythm::vf, .change_at_s = 15}, 25);
        add_channel(ecg, "Acc Z", "g", [&](double time_s) { return 1 + std::sin(2 * pi * shake_hz * time_s); });
        EXPECT_THAT(names_of(watch(ecg).events), Contains("vf")) << shake_hz;
    }
}

TEST(Artefacts, BrainWavesThatAreNotNamedNeitherRaiseNorHideAnAlarm) {
    for (const auto& [rhythm, names] : {std::pair(Rhythm::normal, std::set<std::string_view>()),
                                        {Rhythm::vf, {"vf"}},
                                        {Rhythm::asystole, {"asystole"}}}) {
        Ecg ecg = simulate({.rate_hz = 200, .later_rhythm = rhythm, .change_at_s = 25}, 40);
        ecg.channels[0].name = "last";
        Random random(1);
        for (int i = 0; i < 18; ++i) {
            IirFilter low(design_iir_low_pass(7, 4, 200));
            IirFilter high(design_iir_high_pass(3, 4, 200));
            add_channel(ecg, "ch" + std::to_string(i), "mV",
                        [&](double) { return high.step(low.step(random.normal(0.3))); });
        }
        std::set<std::string_view> found = names_of(watch(ecg).events);
        if (rhythm == Rhythm::vf) found.erase("vt");  // as which its first second may pass
        EXPECT_EQ(found, names) << rhythm_info(rhythm).name;
    }
}

TEST(Artefacts, ASleepStudysEcgIsToldFromItsOtherChannelsByName) {
    const auto ecg_among = [](const std::vector<std::string>& names) {
        std::vector<Channel> channels;
        channels.reserve(names.size());
        for (const std::string& name : names) channels.push_back({name, "uV", 200});
        return ecg_channels(channels);
    };
    EXPECT_THAT(ecg_among({"Fp1", "C3", "Cz", "O2-A1", "LOC", "Chin1", "Snore", "EKG"}), ElementsAre(7));
    EXPECT_THAT(ecg_among({"C4-M1", "E1:M2", "Left leg EMG", "X1"}), ElementsAre(3));
    EXPECT_THAT(ecg_among({"I", "II", "C1", "C2", "A1", "CM5", "aVF"}), ElementsAre(0, 1, 2, 3, 4, 5, 6));
}

TEST(Scale, VoltsTitledMillivoltsAreToldAndAreNoAsystole) {
    for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
        for (const double bpm : {55, 110}) {
            Ecg ecg = simulate({.bpm = bpm, .later_rhythm = Rhythm::asystole, .change_at_s = 20}, 30);
            ecg.alter(0, always, [](double, double mv) { return mv / 1000; });
            const Findings found = analyze_whole(ecg, {lookahead});
            EXPECT_EQ(beat_errors(ecg, found.beats), 0);
            ASSERT_THAT(names_of(found.events), ElementsAre("asystole", "wrong-scale"));
            EXPECT_NEAR(found.events.back().start_s, 20, 1.5);
        }
    }
}

TEST(Scale, ASignalThatShrinksLaterIsNeverRescaledNotEvenInALaterSegment) {
    Ecg ecg = simulate({.rhythm = Rhythm::brady, .bpm = 55, .rate_hz = 100}, 9000);
    ASSERT_EQ(cut_into_segments(ecg.duration_s()).size(), 2U);
    ecg.alter(0, {15, 9000}, [](double, double mv) { return mv / 1000; });
    const std::vector<Event> events = analyze_whole(ecg).events;
    ASSERT_THAT(names_of(events), ElementsAre("asystole"));
    EXPECT_NEAR(events[0].start_s, 15, 1.5);
    EXPECT_EQ(events[0].end_s, 9000);
}

}  // namespace
}  // namespace tactus::test
