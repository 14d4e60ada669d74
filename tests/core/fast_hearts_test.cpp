#include <gmock/gmock.h>

#include "core/monitor/patient_conditions.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

/// The same samples, taken to come so many times as fast.
Ecg hastened(Ecg ecg, double speed) {
    for (Channel& channel : ecg.channels) channel.rate_hz *= speed;
    for (TrueBeat& beat : ecg.truth) beat.r_s /= speed;
    return ecg;
}

TEST(FastHearts, AnAdultIsCountedAndNarrowUpTo300) {
    for (const double bpm : {200, 250, 275, 300}) {
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
            const Ecg ecg = simulate({.bpm = bpm}, 30);
            const Findings found = analyze_whole(ecg, {lookahead});
            EXPECT_EQ(beat_errors(ecg, found.beats), 0) << bpm;
            EXPECT_THAT(names_of(found.events), testing::IsSubsetOf({"tachy", "extreme-tachy", "svt", "s-run"})) << bpm;
        }
    }
}

TEST(FastHearts, EachTypeIsCountedAndMeasuredInItsOwnTime) {
    using enum PatientType;
    for (const auto& [type, bpm, names] : {std::tuple(child, 130, std::set<std::string_view>()),
                                           {child, 62, {"brady"}},
                                           {infant, 180, {}},
                                           {infant, 240, {"tachy", "extreme-tachy"}},
                                           {rat, 380, {}},
                                           {mouse, 600, {}},
                                           {mouse, 810, {"tachy", "extreme-tachy"}}}) {
        const double speed = patient_info(type).speed;
        const Ecg ecg = hastened(simulate({.bpm = bpm / speed, .rate_hz = 250}, 120), speed);
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
            SCOPED_TRACE(testing::Message() << patient_info(type).name << " at " << bpm);
            const Findings found = analyze_whole(ecg, {.lookahead = lookahead, .patient_type = type});
            ASSERT_NEAR(static_cast<double>(found.beats.size()), static_cast<double>(ecg.truth.size()), 1);
            const Beat& beat = found.beats[20];
            EXPECT_NEAR(beat.time_s, ecg.truth[20].r_s, 0.005 / speed);
            EXPECT_NEAR(60 / beat.rr_s.value(), bpm, 0.08 * bpm);
            EXPECT_NEAR(beat.waves[0].between_s(Point::qrs_on, Point::qrs_off).value() * speed, 0.09, 0.025);
            EXPECT_EQ(names_of(found.events), names);
            EXPECT_EQ(std::ssize(found.quality), std::llround(120 / speed));
        }
    }
}

TEST(FastHearts, ARateTooLowForTheTypeIsRefused) {
    EXPECT_EQ(refusal([] { analyze_whole(simulate({.rate_hz = 250}, 5), {.patient_type = PatientType::mouse}); }),
              "memory: 'II' has 250 samples a second, and the patient type mouse needs 400 or more");
}

TEST(FastHearts, TheLimitsFollowTheTypeAndLieWithinTheirOwnRanges) {
    using enum AlarmKind;
    AlarmLimits changed;
    changed.set_limit(rate_low, 44);
    changed.switch_to(af, false);
    EXPECT_EQ(changed.for_patient(PatientType::adult), changed);
    const AlarmLimits rat = changed.for_patient(PatientType::rat);
    EXPECT_EQ(std::tuple(rat[rate_low].limit, rat[rate_high].limit, rat[pause].limit, rat[af].is_on),
              std::tuple(250, 500, 0.4, false));
    for (const PatientInfo& info : patient_types) {
        const AlarmLimits limits = AlarmLimits().for_patient(patient_type_named(info.name).value());
        EXPECT_EQ(limits[rate_high].limit, info.limits.high);
        EXPECT_GT(limits[pause].limit, 60.0 / info.limits.extreme_low) << info.name;
    }
}

}  // namespace
}  // namespace tactus::test
