#include "tests/support/files.h"

#include <fmt/core.h>

#include <cmath>
#include <csignal>

#include "core/record/formats.h"
#include "core/record/tactus/live_recording.h"
#include "tests/support/program.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Files : public testing::Test {
protected:
    void SetUp() override {
        const Ecg ecg = simulate({}, 30);
        LiveRecording file(night);
        RecordingWriter& writer = file.writer();
        writer.set_start(1'700'000'000.0);
        writer.add_stream("board", ecg.channels, 0);
        std::vector<double> counts = ecg.leads[0];
        for (double& count : counts) count = std::round(count * ecg.channels[0].counts_per_unit);
        writer.append(0, 0, 0, counts);
        for (const Note& note : std::vector<Note>{{0, "patient", "Zelda"},
                                                  {0, "detail", "<technician>: Yorick"},
                                                  {9, "mark", "Mark 1"},
                                                  {12, "note", "<b>stood up</b>"}})
            writer.add_note(note);
        writer.add_annotation({15, '"', "lights off"});
        file.finish();
    }

    Folder folder;
    std::string night = folder / "night.tactus";
};

TEST_F(Files, NoCommandReplacesAFileOfItsInput) {
    ASSERT_EQ(cli({"convert", night, folder / "100.hea"}).status, 0);
    const std::string header = folder.write("b.hea", contents_of(folder / "100.hea"));
    std::filesystem::create_hard_link(folder / "100.dat", folder / "r.pdf");
    const std::string before = contents_of(folder / "100.dat") + contents_of(night);
    const std::vector<std::string> names = folder.names();
    for (const std::vector<std::string>& command : std::vector<std::vector<std::string>>{
             {"convert", header, folder / "100.hea"},
             {"convert", night, night, "--force"},
             {"reconstruct", header, folder / "100.hea", "--to-rate", "200"},
             {"report", header, folder / "r.pdf"},
             {"experiment", header, "--seconds", "10", "--strips", folder / "100.hea"},
             {"record", "--source", "replay:" + night, "--seconds", "1", "--out", night, "--force"},
             {"record", "--source", "replay:" + header, "--seconds", "1", "--out", folder / "100.hea", "--force"},
             {"monitor", "--source", "sim:af", "--out", night, "--bed", "b", "--source", "replay:" + night,
              "--force"}}) {
        const Outcome outcome = cli(command);
        EXPECT_EQ(outcome.status, 1) << command[0];
        EXPECT_THAT(outcome.err, HasSubstr("is the record being read")) << command[0];
        ASSERT_TRUE(contents_of(folder / "100.dat") + contents_of(night) == before) << command[0];
        EXPECT_EQ(folder.names(), names);
    }
}

TEST_F(Files, ANameThatIsBeingRecordedIsRefusedByEveryOtherCommand) {
    for (const std::string name : {"a.tactus", "a.edf"}) {
        const std::string out = folder / name;
        Program first({"monitor", "--source", "sim:normal", "--out", out});
        ASSERT_NE(first.read_line(), "");
        for (const Outcome& other : {cli({"record", "--source", "sim:af", "--seconds", "1", "--out", out, "--force"}),
                                     cli({"convert", night, out, "--force"})}) {
            EXPECT_EQ(other.status, 1);
            EXPECT_THAT(other.err, HasSubstr("is being recorded"));
        }
        first.signal(SIGINT);
        EXPECT_EQ(first.finish().status, 0);
        EXPECT_EQ(open_record(out)->info().channels.size(), 12U);
    }
}

TEST_F(Files, ARecordingThatOutgrowsAFileGoesOnInOthersAndSaysWhere) {
    const Outcome outcome = Program({"--fsize=300000", program_path("tactus-cli"), "record", "--source", "sim:normal",
                                     "--seconds", "5", "--out", folder / "a.tactus"},
                                    "prlimit")
                                .finish();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err,
                HasSubstr("the samples are kept in " + folder / "a.tactus, then " + folder / "a_2.tactus"));
    double kept_s = 0;
    for (const std::string& name : folder.names()) {
        if (name.starts_with('a') && name.ends_with(".tactus"))
            kept_s += open_record(folder / name)->info().duration_s();
    }
    EXPECT_GE(kept_s, 4.9);
}

TEST_F(Files, TheReportHasTheBedsidesNotesAndTheFilesOwnAndAnAnonymousOneHasNoDate) {
    const std::string pdf = folder / "r.pdf";
    const auto text = [&] { return Program({pdf, "-"}, "pdftotext").finish(); };
    ASSERT_EQ(cli({"report", night, pdf}).status, 0);
    for (const std::string words : {"Zelda", "technician: Yorick", "Note: Mark 1", "<b>stood up</b>", "lights off"})
        EXPECT_THAT(text().out, HasSubstr(words));
    EXPECT_THAT(Program({pdf}, "pdfinfo").finish().out, HasSubstr("CreationDate"));

    ASSERT_EQ(cli({"report", night, pdf, "--anonymous"}).status, 0);
    EXPECT_THAT(text().out,
                AllOf(HasSubstr("ECG report"), Not(testing::ContainsRegex("Zelda|Yorick|Mark|stood|lights|2023"))));
    EXPECT_EQ(text().err, "");
    EXPECT_THAT(Program({pdf}, "pdfinfo").finish().out, Not(HasSubstr("Date")));
}

TEST_F(Files, AnExportWithBeatsKeepsTheMarksAndWarnsOfWhatItCannotHold) {
    const Outcome outcome = cli({"convert", night, folder / "a.csv", "--annotate"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("patient"));
    EXPECT_THAT(contents_of(folder / "a.annotations.csv"),
                AllOf(HasSubstr("Mark 1"), HasSubstr("lights off"), HasSubstr(",N")));
    EXPECT_EQ(cli({"convert", night, folder / "a.csv", "--anonymous"}).err, "");
    EXPECT_THAT(folder.names(), ElementsAre("a.csv", "night.tactus"));
}

TEST_F(Files, DamagedAnnotationsAreLeftOutOfAnExportWithAWarning) {
    ASSERT_EQ(cli({"convert", night, folder / "a.csv"}).status, 0);
    folder.write("a.annotations.csv", "time_s,duration_s,label,text\nsoon,,,coughs\n");
    for (const Outcome& outcome : {cli({"convert", folder / "a.csv", folder / "b.edf"}),
                                   cli({"reconstruct", folder / "a.csv", folder / "c.edf", "--to-rate", "250"})}) {
        EXPECT_EQ(outcome.status, 0);
        EXPECT_THAT(outcome.err, AllOf(HasSubstr("a.annotations.csv"), HasSubstr("left out")));
    }
}

TEST_F(Files, RunningOutOfMemoryNamesTheFileAndTheLimit) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    GTEST_SKIP() << "a sanitizer cannot run under a limit on memory";
#endif
    std::string rows;
    for (int i = 0; i < 4'000'000; ++i) rows += "1,2,3\n";
    const Outcome outcome =
        Program({"--data=67108864", program_path("tactus-cli"), "info", folder.write("big.csv", rows), "--rate", "250"},
                "prlimit")
            .finish();
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("big.csv"), HasSubstr("64 MiB"), Not(HasSubstr("bad_alloc"))));
}

}  // namespace
}  // namespace tactus::test
