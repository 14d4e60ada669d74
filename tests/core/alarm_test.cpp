#include <gmock/gmock.h>

#include "core/monitor/alarm_board.h"
#include "core/monitor/patient_conditions.h"
#include "core/monitor/tones.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::vector<std::string> texts_of(const auto& conditions) {
    std::vector<std::string> texts;
    std::ranges::transform(conditions, std::back_inserter(texts), &Condition::text);
    return texts;
}

struct Board : testing::Test {
    void hold(const std::vector<Condition>& conditions, int seconds) {
        for (int second = 0; second < seconds; ++second) raised += board.update(conditions, ++now_s).raised.size();
    }

    AlarmBoard board;
    double now_s = 0;
    size_t raised = 0;
};

TEST_F(Board, AHighAlarmStaysUntilAcknowledgedAndTheOthersDoNot) {
    hold({{AlarmKind::lead_off}, {AlarmKind::af}, {AlarmKind::vt}}, 2);
    EXPECT_THAT(texts_of(board.showing()), ElementsAre("Ventricular tachycardia", "Atrial fibrillation", "Lead off"));
    hold({}, 600);
    EXPECT_THAT(texts_of(board.showing()), ElementsAre("Ventricular tachycardia"));
    EXPECT_EQ(board.sounding(now_s), Priority::high);
    board.acknowledge(now_s);
    EXPECT_THAT(board.showing(), IsEmpty());
    EXPECT_EQ(board.sounding(now_s), std::nullopt);
}

TEST_F(Board, AnAcknowledgedHighAlarmThatGoesOnSoundsAgain) {
    hold({{AlarmKind::asystole}}, 1);
    board.acknowledge(now_s);
    hold({{AlarmKind::asystole}}, 119);
    EXPECT_EQ(board.showing().size(), 1);
    EXPECT_EQ(board.sounding(now_s), std::nullopt);
    hold({{AlarmKind::asystole}}, 1);
    EXPECT_EQ(board.sounding(now_s), Priority::high);
    EXPECT_EQ(raised, 1);
}

TEST_F(Board, SilenceLastsTwoMinutesOrUntilANewHighAlarm) {
    board.set_silent(true, now_s);
    hold({{AlarmKind::af}}, 119);
    EXPECT_EQ(board.silence_left_s(now_s), 1);
    EXPECT_EQ(board.sounding(now_s), std::nullopt);
    hold({{AlarmKind::af}}, 1);
    EXPECT_EQ(board.sounding(now_s), Priority::medium);
    board.set_silent(true, now_s);
    hold({{AlarmKind::vf}}, 1);
    EXPECT_EQ(board.sounding(now_s), Priority::high);
}

TEST_F(Board, AWaveringCauseIsOneAlarmAndFibrillationTakesOverFromTachycardia) {
    for (int i = 0; i < 10; ++i) {
        hold({{AlarmKind::vt}}, 1);
        hold({}, 2);
    }
    EXPECT_EQ(raised, 1);
    hold({{AlarmKind::vf}}, 1);
    EXPECT_THAT(texts_of(board.showing()), ElementsAre("Ventricular fibrillation"));
}

TEST_F(Board, AnAlarmThatIsGivenAnotherPriorityIsRaisedAnewAndLatches) {
    hold({{AlarmKind::af}}, 1);
    board.acknowledge(now_s);
    const std::vector<Condition> graver{{AlarmKind::af, {}, Priority::high}};
    const AlarmBoard::Changes changes = board.update(graver, ++now_s);
    EXPECT_EQ(changes.ended.size(), 1U);
    EXPECT_EQ(changes.raised.size(), 1U);
    hold({}, 60);
    EXPECT_EQ(board.sounding(now_s), Priority::high);
}

TEST(PatientConditions, ARateMustStayOutsideItsLimits) {
    PatientConditions conditions;
    conditions.limits.set_limit(AlarmKind::rate_high, 100);
    EXPECT_THAT(conditions.take({}, 100.4, 10), IsEmpty());
    EXPECT_THAT(conditions.take({}, 130, 12), IsEmpty());
    EXPECT_THAT(texts_of(conditions.take({}, 130, 13)), ElementsAre("Heart rate high: 130 > 100"));
    EXPECT_THAT(conditions.take({}, std::nullopt, 14), IsEmpty());
    EXPECT_THAT(texts_of(conditions.take({}, 44, 20)), ElementsAre("Heart rate low: 44 < 50"));
}

TEST(PatientConditions, BriefEventsCountOnceAndPausesByTheirLength) {
    PatientConditions conditions;
    conditions.add({EventKind::vt, 1});
    conditions.add({EventKind::vt, 1, 3});
    EXPECT_THAT(texts_of(conditions.take({}, 80, 4)), ElementsAre("Ventricular tachycardia"));
    conditions.add({EventKind::pause, 5, 6.9});
    EXPECT_THAT(conditions.take({}, 80, 7), IsEmpty());
    conditions.limits.set_limit(AlarmKind::pause, 1.5);
    conditions.add({EventKind::pause, 8, 9.9});
    EXPECT_THAT(texts_of(conditions.take({}, 80, 10)), ElementsAre("Pause: 1.9 s"));
}

TEST(PatientConditions, AsystoleNeedsEverySensorToAgree) {
    std::vector<Readings> streams(2);
    streams[0].events.set(EventKind::asystole);
    EXPECT_THAT(texts_of(PatientConditions().take(streams, {}, 0)), ElementsAre("Asystole"));
    streams[1].heart_rate_bpm = 70;
    EXPECT_THAT(texts_of(PatientConditions().take(streams, 70, 0)), ElementsAre("Lead off: one sensor shows no beats"));
}

TEST(Tones, HaveTenThreeAndTwoPulsesAndDoNotClip) {
    for (const auto& [priority, expected] :
         {std::pair(Priority::high, 10), {Priority::medium, 3}, {Priority::technical, 2}}) {
        int pulses = 0;
        int quiet = 1000;
        for (const float sample : alarm_burst(priority, 8000).samples) {
            ASSERT_LE(std::abs(sample), 1);
            pulses += sample != 0 && quiet > 200;
            quiet = sample == 0 ? quiet + 1 : 0;
        }
        EXPECT_EQ(pulses, expected);
    }
}

TEST(UnknownAlarm, StaysUntilARhythmIsSeenAgain) {
    using Sight = AlarmBoard::Sight;
    const std::vector<Condition> fibrillation{{AlarmKind::vf}};
    AlarmBoard board;
    board.update(fibrillation, 0);
    EXPECT_EQ(board.update({}, 1, Sight::no_signal).unknown.size(), 1U);
    board.acknowledge(2);
    for (const Sight sight : {Sight::no_signal, Sight::signal}) {
        const AlarmBoard::Changes changes = board.update({}, sight == Sight::signal ? 600 : 500, sight);
        EXPECT_TRUE(changes.ended.empty() && changes.unknown.empty());
        EXPECT_TRUE(board.showing().at(0).is_unknown && !board.showing().at(0).is_over);
    }
    EXPECT_EQ(board.update(fibrillation, 601).raised.size(), 1U);
    EXPECT_EQ(board.sounding(601), Priority::high);

    board.update({}, 602, Sight::no_signal);
    EXPECT_TRUE(board.update({}, 603).ended.empty());
    EXPECT_EQ(board.update({}, 607).ended.size(), 1U);
}

TEST(UnknownAlarm, WithNoSourceLeftItEndsWhenItIsAcknowledged) {
    AlarmBoard board;
    board.update(std::vector<Condition>{{AlarmKind::vf}, {AlarmKind::lead_off}}, 0);
    board.update({}, 100, AlarmBoard::Sight::no_source);
    ASSERT_EQ(board.showing().size(), 1U);
    board.acknowledge(101);
    board.update({}, 102, AlarmBoard::Sight::no_source);
    EXPECT_TRUE(board.showing().empty());
}

TEST(ExtremeAlarms, LieBeyondTheLimitsThatAreSet) {
    const auto alarm_at = [](double bpm, int low_bpm, int high_bpm) -> std::string_view {
        PatientConditions conditions;
        conditions.limits.set_limit(AlarmKind::rate_low, low_bpm);
        conditions.limits.set_limit(AlarmKind::rate_high, high_bpm);
        std::array readings{Readings{.heart_rate_bpm = bpm}};
        readings[0].events.set(bpm > 100 ? EventKind::extreme_tachy : EventKind::extreme_brady);
        const std::vector<Condition> found = conditions.take(readings, bpm, 10);
        return found.empty() ? "" : alarm_info(found[0].kind).name;
    };
    EXPECT_EQ(alarm_at(145, 50, 120), "extreme-tachy");
    EXPECT_EQ(alarm_at(160, 50, 200), "");
    EXPECT_EQ(alarm_at(210, 50, 200), "tachy");
    EXPECT_EQ(alarm_at(225, 50, 200), "extreme-tachy");
    EXPECT_EQ(alarm_at(38, 50, 120), "extreme-brady");
    EXPECT_EQ(alarm_at(36, 35, 120), "");
    EXPECT_EQ(alarm_at(30, 35, 120), "brady");
    EXPECT_EQ(alarm_at(24, 35, 120), "extreme-brady");
}

}  // namespace
}  // namespace tactus::test
