#include <gmock/gmock.h>

#include "core/monitor/patient_conditions.h"

namespace tactus::test {
namespace {

using enum AlarmKind;
using testing::ElementsAre;
using testing::IsEmpty;

Readings with_events(std::initializer_list<EventKind> kinds, Readings readings = {}) {
    for (const EventKind kind : kinds) readings.events.set(kind);
    return readings;
}

Readings with_st(double ii_mv, double v5_mv) {
    return {.average = std::make_shared<AverageBeat>(AverageBeat{.st_levels = {{"II", ii_mv}, {"V5", v5_mv}}})};
}

struct Rules : testing::Test {
    /// What holds after the readings have been the same for so long.
    std::vector<std::string> after(int seconds, const Readings& readings) {
        std::vector<std::string> texts;
        for (int second = 0; second < seconds; ++second)
            last = conditions.take({&readings, 1}, readings.heart_rate_bpm, ++now_s, readings);
        std::ranges::transform(last, std::back_inserter(texts), &Condition::text);
        return texts;
    }

    PatientConditions conditions;
    std::vector<Condition> last;
    double now_s = 0;
};

TEST(AlarmLimits, EveryAlarmOfThePatientHasOneRuleWhoseUsualLimitIsInItsRange) {
    for (size_t i = 0; i < patient_alarm_count; ++i) {
        const RuleInfo& info = rule_info(static_cast<AlarmKind>(i));
        EXPECT_NE(alarm_info(info.kind).priority, Priority::technical);
        for (size_t type = 0; info.range && type < patient_types.size(); ++type) {
            const LimitRange range = info.range(static_cast<PatientType>(type));
            EXPECT_TRUE(range.lowest <= range.usual && range.usual <= range.highest) << info.name << type;
        }
    }
}

TEST(AlarmLimits, AsystoleAndFibrillationCannotBeSwitchedOffDelayedOrLowered) {
    AlarmLimits limits;
    for (const AlarmKind kind : {asystole, vf}) limits.set(kind, {false, Priority::medium, 60});
    EXPECT_EQ(limits, AlarmLimits());
    limits.set(vt, {false, Priority::technical, 1e6, 5});
    EXPECT_EQ(limits[vt], (AlarmRule{false, Priority::medium, longest_alarm_delay_s, 0}));
}

TEST_F(Rules, AnAlarmFollowsItsSwitchItsDelayAndItsPriority) {
    const Readings alternating = with_events({EventKind::bigeminy});
    EXPECT_THAT(after(1, alternating), ElementsAre("Bigeminy"));
    conditions.limits.set(bigeminy, {true, Priority::high, 20});
    after(1, {});
    EXPECT_THAT(after(19, alternating), IsEmpty());
    EXPECT_THAT(after(1, alternating), ElementsAre("Bigeminy"));
    EXPECT_EQ(last[0].priority(), Priority::high);
    conditions.limits.switch_to(bigeminy, false);
    EXPECT_THAT(after(1, alternating), IsEmpty());
}

TEST_F(Rules, ALesserAlarmShowsOnceTheOneThatCoversItIsOffOrRanksLower) {
    const Readings racing = with_events({EventKind::vt, EventKind::v_run, EventKind::extreme_tachy},
                                        {.heart_rate_bpm = 170, .pvcs_per_min = 40});
    EXPECT_THAT(after(5, racing), ElementsAre("Ventricular tachycardia"));
    conditions.limits.set(vt, {true, Priority::medium});
    EXPECT_THAT(after(1, racing), ElementsAre("Ventricular tachycardia", "Extreme tachycardia"));
    for (const AlarmKind kind : {vt, extreme_tachy, v_run}) conditions.limits.switch_to(kind, false);
    EXPECT_THAT(after(1, racing), ElementsAre("Heart rate high: 170 > 120", "PVCs a minute: 40 > 10"));
}

TEST_F(Rules, EachNewNumberHasItsAlarm) {
    EXPECT_THAT(after(60, {.intervals = {.qtc_ms = 520}}), ElementsAre("Long QTc: 520 > 500"));
    EXPECT_THAT(after(10, {.pulse_bpm = 41}), ElementsAre("Pulse low: 41 < 50"));
    EXPECT_THAT(after(10, {.heart_rate_bpm = 130, .pulse_bpm = 130}), ElementsAre("Heart rate high: 130 > 120"));
    EXPECT_THAT(after(119, {.breaths_per_min = 34, .is_breathing_derived = true}), IsEmpty());
    EXPECT_THAT(after(1, {.breaths_per_min = 34, .is_breathing_derived = true}),
                ElementsAre("Breathing fast: 34 > 30, from the ECG"));
    EXPECT_THAT(after(30, {.breaths_per_min = 5, .since_breath_s = 19.9}), ElementsAre("Breathing slow: 5 < 8"));
    EXPECT_THAT(after(1, {.breaths_per_min = 5, .since_breath_s = 20.2}), ElementsAre("Apnoea: 20 s"));
    EXPECT_THAT(after(1, with_events({EventKind::svt, EventKind::no_capture, EventKind::couplet})),
                ElementsAre("Pacemaker does not capture", "Supraventricular tachycardia"));
}

TEST_F(Rules, StAlarmsForAChangeOnAnyLeadAndStartsAfreshForTheNextPerson) {
    EXPECT_THAT(after(200, with_st(0.3, 0.05)), IsEmpty());
    EXPECT_THAT(after(59, with_st(0.3, -0.2)), IsEmpty());
    EXPECT_THAT(after(1, with_st(0.3, -0.2)), ElementsAre("ST shift: -0.25 mV on V5"));
    conditions.start_afresh(now_s);
    EXPECT_THAT(after(200, with_st(0.3, -0.2)), IsEmpty());
}

TEST_F(Rules, OnlyAGoodPulseAtTheLastRateRefutesAsystoleAndNothingRefutesFibrillation) {
    const auto still = [](Readings pulse) { return with_events({EventKind::asystole}, std::move(pulse)); };
    EXPECT_THAT(after(1, still({.steady_pulse_bpm = 78})), ElementsAre("Asystole"));
    after(1, {.heart_rate_bpm = 80});
    EXPECT_THAT(after(60, still({.steady_pulse_bpm = 78})), ElementsAre("Lead off: no beats, but the pulse goes on"));
    EXPECT_TRUE(conditions.is_asystole_refuted());
    EXPECT_THAT(after(1, still({.steady_pulse_bpm = 110})), ElementsAre("Asystole"));
    EXPECT_THAT(after(1, still({.pulse_bpm = 78})), ElementsAre("Asystole"));
    EXPECT_THAT(after(1, with_events({EventKind::vf}, {.steady_pulse_bpm = 80})),
                ElementsAre("Ventricular fibrillation"));
}

}  // namespace
}  // namespace tactus::test
