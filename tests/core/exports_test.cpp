#include <fmt/core.h>

#include <cmath>

#include "core/record/clip.h"
#include "core/record/formats.h"
#include "core/record/tactus/live_recording.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr double four_days_s = 4 * 86400;
constexpr std::array formats{"a.edf", "a.bdf", "a.hea", "a.csv", "a.tactus"};

std::vector<double> wave(size_t length, double height) {
    std::vector<double> values(length);
    for (size_t i = 0; i < length; ++i) values[i] = height * std::sin(0.1 * static_cast<double>(i));
    return values;
}

class Exported : public testing::Test {
protected:
    std::unique_ptr<Record> bedside(const std::vector<Note>& notes, double duration_s = 100, double rate_hz = 10) {
        {
            LiveRecording file(inputs / "night.tactus");
            RecordingWriter& writer = file.writer();
            writer.set_start(1'700'000'000.0);
            writer.add_stream("text:port", std::array{Channel{"II", "mV", rate_hz, 100}}, 0);
            writer.append(0, 0, 0, std::vector(static_cast<size_t>(duration_s * rate_hz), 7.0));
            for (const Note& note : notes) writer.add_note(note);
            writer.add_annotation({5, '+', "(AFIB"});
            writer.add_annotation({6, '+', "(Zelda coughs"});
            file.finish();
        }
        return open_record(inputs / "night.tactus");
    }

    std::unique_ptr<Record> exported(Record& record, const std::string& name, ClipChoice choice = {}) {
        choice.annotations = annotations_to_export(record, warnings);
        Clip clip(record, choice);
        warnings = format_for_writing(name).write(clip, folder / name);
        return open_record(folder / name);
    }

    Folder inputs;
    Folder folder;
    Warnings warnings;
};

TEST_F(Exported, MarksNotesAndMarkersSurviveEveryFormatFourDaysIn) {
    const std::string long_note = "Встал, \"кашель\"; " + std::string(100, 'x');
    const auto night = bedside({{four_days_s + 10, "mark", "Mark 1"},
                                {four_days_s + 20, "note", long_note},
                                {four_days_s + 30, "alarm", "Asystole"}},
                               four_days_s + 100, 1);
    for (const std::string name : formats) {
        std::map<std::string, double> times_s;
        for (const Annotation& one : own_annotations(*exported(*night, name))) times_s[one.text] = one.time_s;
        EXPECT_THAT(times_s, testing::UnorderedElementsAre(std::pair("(AFIB", 5), std::pair("(Zelda coughs", 6),
                                                           std::pair("Mark 1", four_days_s + 10),
                                                           std::pair(long_note, four_days_s + 20),
                                                           std::pair("Alarm: Asystole", four_days_s + 30)))
            << name;
    }
}

TEST_F(Exported, AnAnonymousOneOverAnEarlierOneHoldsNoNameNoteOrDate) {
    const auto night =
        bedside({{0, "patient", "Zelda"}, {0, "detail", "<birthdate>: 02-MAY-1951"}, {9, "note", "Zelda woke"}});
    for (const std::string name : formats) {
        exported(*night, name);
        const auto anonymous = exported(*night, name, {.is_anonymous = true});
        EXPECT_FALSE(anonymous->info().start && anonymous->info().start->day) << name;
        EXPECT_EQ(own_annotations(*anonymous).at(0).text, "(AFIB") << name;
    }
    for (const std::string& name : folder.names()) {
        for (const std::string secret : {"Zelda", "1951", "2023", ".11.23", "night"})
            EXPECT_EQ(contents_of(folder / name).find(secret), std::string::npos) << secret << " in " << name;
    }
}

TEST_F(Exported, ANewNameHoldsOnlyFromWhenItWasGiven) {
    const auto night = bedside({{0, "patient", "Ann"}, {60, "patient", "Ben"}});
    EXPECT_EQ(night->info().patient, "Ann; from 0:01:00 Ben");
    EXPECT_EQ(Clip(*night, {TimeSpan{0, 50}}).info().patient, "Ann");
    EXPECT_EQ(Clip(*night, {TimeSpan{70, 90}}).info().patient, "Ben");
}

TEST_F(Exported, ACyrillicNameIsSpeltInAsciiInAnEdfHeaderAndReadBackWhole) {
    const auto night = bedside({{0, "patient", "Иван Петров"}});
    EXPECT_EQ(exported(*night, "a.edf")->info().patient, "Иван Петров");
    EXPECT_THAT(contents_of(folder / "a.edf").substr(8, 80), HasSubstr("X X X Ivan_Petrov "));
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("ASCII")));
}

TEST_F(Exported, EdfsPatientFieldsComeBackFromEveryFormatThatHoldsThemAndCsvSaysThatItCannot) {
    const std::string patient = fmt::format("{:<80}", "MCH-0234567 F 02-MAY-1951 Test_Subject");
    const std::string recording = fmt::format("{:<80}", "Startdate 14-NOV-2023 PSG-1234/2002 NN Telemetry03");
    exported(*bedside({}), "a.edf");
    const auto original =
        open_record(inputs.write("in.edf", contents_of(folder / "a.edf").replace(8, 160, patient + recording)));
    for (const std::string name : {"b.bdf", "b.hea", "b.tactus"}) {
        exported(*exported(*original, name), "back.edf");
        EXPECT_EQ(contents_of(folder / "back.edf").substr(8, 160), patient + recording) << name;
    }
    exported(*original, "b.csv");
    EXPECT_THAT(warnings, Contains(AllOf(HasSubstr("b.csv"), HasSubstr("patient"))));
}

TEST_F(Exported, AnAnnotationTableThatASpreadsheetHasSavedReadsTheSame) {
    const auto record = open_record(folder.write("a.csv", "time_s,II\n0,1\n1,2\n2,1\n"));
    folder.write("a.annotations.csv", "Night 1\r\nText; Time_s; Label\r\n;;\r\n ; 0,5; V\r\n\"two\nlines\";1,25\r\n");
    EXPECT_THAT(own_annotations(*record), ElementsAre(Annotation{0.5, 'V'}, Annotation{1.25, '"', "two\nlines"}));
    folder.write("a.annotations.csv", "when,what\n1,coughs\n");
    EXPECT_THAT(refusal([&] { own_annotations(*record); }), HasSubstr("a.annotations.csv: no row has the titles"));
}

TEST_F(Exported, WfdbIsInMillivolts) {
    MemoryRecord record("made", {{"II", "µV", 250}, {"V1", "uV", 250}, {"V2", "V", 250}},
                        {wave(500, 1000), wave(500, 1000), wave(500, 0.001)});
    const auto written = exported(record, "a.hea");
    for (size_t i = 0; i < 3; ++i) {
        EXPECT_EQ(written->info().channels[i].unit, "mV");
        EXPECT_NEAR(std::ranges::max(written->read_all(i)), 1, 0.001);
    }
}

TEST_F(Exported, AnOutlierCostsItselfAndNotTheResolution) {
    for (const double outlier : {1e9, -3e4, 1e300}) {
        std::vector<double> values = wave(5000, 1);
        values[777] = outlier;
        MemoryRecord record("made", {{"II", "mV", 250}}, {values});
        for (const std::string name : {"a.edf", "a.hea"}) {
            const std::vector<double> read = exported(record, name)->read_all(0);
            for (size_t i = 0; i < values.size(); ++i) {
                if (i != 777) {
                    ASSERT_NEAR(read[i], values[i], 0.001) << name << outlier;
                }
            }
            const bool is_kept = std::abs(read[777] / outlier - 1) < 1e-6;
            EXPECT_TRUE(is_kept || (std::isnan(read[777]) && warnings.size() == 1)) << name << outlier;
        }
    }
}

TEST_F(Exported, AnEnormousDeclaredGapIsRefusedWithTheLimit) {
    MemoryRecord record("made", {{"II", "mV", 250}}, {wave(500, 1)});
    exported(record, "part.hea");
    const std::string segments =
        folder.write("long.hea", "long/3 1 250 90000001000\npart 500\n~ 90000000000\npart 500\n");
    const std::string table = folder.write("long.csv", "time_s,II\n0,1\n0.004,2\n0.008,1\n0.012,1\n9e7,1\n");
    {
        LiveRecording file(folder / "long.tactus");
        file.writer().add_stream("x", std::array{Channel{"II", "mV", 250}}, 0);
        for (const int64_t first : {int64_t{0}, int64_t{90'000'000'000}})
            file.writer().append(0, 0, first, std::array{1.0});
        file.finish();
    }
    for (const std::string& path : {segments, table, folder / "long.tactus"})
        EXPECT_THAT(refusal([&] { open_record(path); }), AllOf(HasSubstr(path), HasSubstr("the limit is")));
}

}  // namespace
}  // namespace tactus::test
