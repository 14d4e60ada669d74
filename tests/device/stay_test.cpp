#include "core/record/annotation.h"
#include "core/review/recording_list.h"
#include "tests/device/beds.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Stays : public Beds {
protected:
    SourceStatus source() const { return bed.snapshot()->sources.at(0).status; }
    double position_s() const { return source().device.replay.value_or(ReplayPosition()).time_s; }
    bool plays_until(double time_s) const {
        return eventually([&] { return position_s() >= time_s; });
    }

    std::unique_ptr<Record> saved(const std::string& name) {
        bed.stop_recording();
        EXPECT_TRUE(has_saved());
        return open_record(folder / name);
    }

    std::vector<std::string> history() const {
        std::vector<std::string> texts;
        const SharedSnapshot now = bed.snapshot();
        for (const HistoryEntry& entry : *now->history) texts.push_back(entry.text);
        return texts;
    }
};

std::vector<std::string> notes_of(const Record& record) {
    std::vector<std::string> notes;
    for (const Note& note : record.info().notes) notes.push_back(note.kind + ' ' + note.text);
    return notes;
}

TEST_F(Stays, PhasesAndMarksAreInTheRecordingAndItsListing) {
    bed.set_patient({"S-1", "fasting"});
    bed.set_protocol(parse_phases("rest 20 s, stand 10 s"));
    bed.next_phase();
    record_to("a.tactus");
    bed.open({replay({.breathing = 0}, 600, "speed=8")});
    ASSERT_TRUE(plays_until(5));
    bed.mark("Cough");
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->protocol.is_over; }));
    const auto record = saved("a.tactus");
    EXPECT_THAT(notes_of(*record),
                ElementsAre("patient S-1", "note fasting", "phase rest", "mark Cough", "phase stand", "phase "));
    const std::vector<Annotation> annotations = own_annotations(*record);
    EXPECT_EQ(annotations.back().text, "Phase: stand");
    EXPECT_NEAR(annotations.back().time_s, 20, 3);
    EXPECT_NEAR(annotations.back().duration_s, 10, 3);

    folder.write("b.tactus", "no recording");
    folder.write("c.txt", "nor this");
    const std::array<std::filesystem::path, 2> folders{folder / "", folder / "none"};
    std::vector<review::ListedRecording> listed = review::RecordingList().scan(folders);
    std::ranges::sort(listed, {}, &review::ListedRecording::path);
    ASSERT_EQ(listed.size(), 2U);
    EXPECT_EQ(std::tie(listed[0].subject, listed[0].notes), std::tuple("S-1", "fasting"));
    EXPECT_THAT(listed[0].phases, ElementsAre("rest", "stand"));
    EXPECT_EQ(listed[0].length_s, record->info().duration_s());
    EXPECT_THAT(listed[1].problem, HasSubstr("b.tactus"));
}

TEST_F(Stays, ARecordingCanBeginFiveMinutesBeforeItWasAskedFor) {
    bed.keep_lead_in();
    bed.set_patient({"S-1"});
    const SourceSpec spec = replay({.rate_hz = 250}, 400, "speed=100");
    bed.open({spec});
    ASSERT_TRUE(plays_until(200));
    bed.mark("Dizzy");
    const double marked_s = position_s();
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->has_ended; }));
    bed.start_recording_with_lead_in([path = folder / "a.tactus"] { return path; });
    const auto record = saved("a.tactus");
    const std::vector<double> kept = record->read_all(0);
    const std::vector<double> whole = open_record(spec.address())->read_all(0);
    EXPECT_NEAR(record->info().duration_s(), 300, 10);
    EXPECT_TRUE(std::equal(kept.rbegin(), kept.rend(), whole.rbegin()));
    EXPECT_EQ(record->info().patient, "S-1");
    const auto mark = std::ranges::find(record->info().notes, "Dizzy", &Note::text);
    ASSERT_NE(mark, record->info().notes.end());
    EXPECT_NEAR(mark->time_s, marked_s - (400 - record->info().duration_s()), 10);
}

TEST_F(Stays, ALeadInHasNothingOfASourceThatWasReplaced) {
    bed.keep_lead_in();
    bed.open({replay({.rhythm = Rhythm::vf}, 600, "speed=8", {0, 1})});
    ASSERT_TRUE(plays_until(10));
    bed.open({replay({}, 600, "speed=8")}, source().id);
    ASSERT_TRUE(plays_until(3));
    bed.start_recording_with_lead_in([path = folder / "a.tactus"] { return path; });
    EXPECT_EQ(saved("a.tactus")->info().channels.size(), 1U);
}

TEST_F(Stays, DischargingLeavesNothingOfOnePersonToTheNext) {
    bed.keep_lead_in();
    bed.set_patient({"First", "private"});
    bed.set_protocol(parse_phases("rest 1 h"));
    bed.next_phase();
    record_to("first.tactus");
    bed.open({replay({.rhythm = Rhythm::vf, .later_rhythm = Rhythm::normal, .change_at_s = 15}, 900, "speed=8")});
    ASSERT_TRUE(raises("vf"));
    bed.mark();
    bed.toggle_silence();
    ASSERT_TRUE(plays_until(40) && shows_rate(80));
    const double discharged_s = position_s();
    bed.discharge();

    const SharedSnapshot now = bed.snapshot();
    EXPECT_TRUE(now->alarms.empty() && now->history->empty() && now->trend->is_empty() && now->protocol.phases.empty());
    EXPECT_TRUE(now->patient.name.empty() && !now->readings.heart_rate_bpm && !now->is_recording());
    EXPECT_EQ(now->silence_left_s, 0);
    ASSERT_TRUE(has_saved());
    EXPECT_EQ(open_record(folder / "first.tactus")->info().patient, "First");

    ASSERT_TRUE(shows_rate(80));
    bed.mark();
    EXPECT_THAT(history(), ElementsAre("Mark 1"));
    bed.start_recording_with_lead_in([path = folder / "second.tactus"] { return path; });
    const auto second = saved("second.tactus");
    EXPECT_THAT(notes_of(*second), ElementsAre("mark Mark 1"));
    EXPECT_LE(second->info().duration_s(), position_s() - discharged_s + 1);
}

TEST_F(Stays, AReplayPausesWithoutAnAlarmAndMovesToAnyTime) {
    const SourceSpec spec =
        replay({.breathing = 0, .later_rhythm = Rhythm::tachy, .change_at_s = 300}, 400, "speed=5&start=100");
    record_to("a.tactus");
    bed.open({spec});
    ASSERT_TRUE(shows_rate(80));
    EXPECT_GT(position_s(), 100);
    EXPECT_EQ(source().device.replay->length_s, 400);
    bed.adjust(source().id, "paused", "on");
    ASSERT_TRUE(eventually([&] { return source().state == LinkState::paused; }));
    const double paused_s = position_s();
    ASSERT_TRUE(eventually([&] { return source().missing_samples > 12L * 500; }));
    EXPECT_EQ(position_s(), paused_s);
    EXPECT_FALSE(bed.snapshot()->readings.heart_rate_bpm);
    bed.adjust(source().id, "paused", "off");
    ASSERT_TRUE(shows_rate(80));

    bed.adjust(source().id, "position", "380");
    ASSERT_TRUE(shows_rate(120));
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->has_ended; }));
    bed.adjust(source().id, "position", "0");
    ASSERT_TRUE(shows_rate(80));
    EXPECT_THAT(history(), IsEmpty());

    // No sample is lost or doubled around the pause.
    std::vector<double> kept = saved("a.tactus")->read_all(0);
    std::erase_if(kept, [](double value) { return std::isnan(value); });
    const std::vector<double> whole = open_record(spec.address())->read_all(0);
    EXPECT_TRUE(std::equal(kept.begin(), kept.begin() + std::lround(500 * (paused_s - 99)), whole.begin() + 50'000));
    EXPECT_THAT(refusal([&] { bed.open({SourceSpec::parse("replay:" + spec.address() + "?start=400")}); }),
                HasSubstr("it lasts 400.0 s"));
}

TEST_F(Stays, APulseThatGoesOnMakesAFlatEcgATechnicalAlarm) {
    bed.open({SourceSpec::parse("sim:normal?ppg=on&flat_at=10")});
    ASSERT_TRUE(eventually([&] { return !history().empty(); }));
    ASSERT_TRUE(eventually([&] { return bed.snapshot()->elapsed_s > 18; }));
    EXPECT_THAT(history(), ElementsAre("Lead off: no beats, but the pulse goes on"));
    EXPECT_FALSE(bed.snapshot()->readings.events.has(EventKind::asystole));
    EXPECT_NEAR(bed.snapshot()->readings.pulse_bpm.value(), 80, 3);
}

TEST_F(Stays, AHeartThatStopsWithItsPulseIsAnAsystole) {
    bed.open({SourceSpec::parse("sim:normal?ppg=on&then=asystole&at=10")});
    ASSERT_TRUE(raises("asystole"));
    EXPECT_LT(bed.snapshot()->elapsed_s, 16);
    EXPECT_THAT(history(), ElementsAre("Asystole"));
}

TEST_F(Stays, AHeldBreathIsAnApnoeaWhoseStripShowsTheBreathing) {
    AlarmLimits limits;
    limits.set_limit(AlarmKind::apnoea, 10);
    bed.set_limits(limits);
    const SourceSpec spec = SourceSpec::parse("sim:normal?resp=on&breaths=24&apnoea_at=14");
    bed.open({spec});
    ASSERT_TRUE(raises("apnoea"));
    const SharedSnapshot now = bed.snapshot();
    EXPECT_NEAR(now->elapsed_s, 24, 3);
    EXPECT_EQ(now->history->front().strip->back().channel.kind(), ChannelKind::breathing);
}

}  // namespace
}  // namespace tactus::test
