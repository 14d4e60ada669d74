#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "app/cli/line_writer.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/json_lines.h"
#include "tests/support/program.h"
#include "tests/support/stallable_disk.h"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::vector<std::string> changes_in(const std::string& output, std::string_view bed = {}) {
    std::vector<std::string> changes;
    for (const json& line : lines_of(output, "alarm", bed)) {
        changes.push_back(fmt::format("{} {} {}", line["kind"].get<std::string>(), line["priority"].get<std::string>(),
                                      line["state"].get<std::string>()));
    }
    return changes;
}

/// A script that has the program as $0.
std::vector<std::string> shell(const std::string& script) {
    return {"-c", script, program_path("tactus-cli")};
}

class Monitor : public testing::Test {
protected:
    std::vector<std::string> asystole_command() const {
        return {"monitor", "--source", "sim:normal?then=asystole&at=10", "--seconds", "20", "--out", path};
    }

    void expect_asystole(const std::string& output) const {
        const std::vector<json> readings = lines_of(output, "readings", "1");
        ASSERT_EQ(readings.size(), 20U);
        for (size_t i = 0; i < readings.size(); ++i) EXPECT_EQ(std::floor(readings[i]["time_s"].get<double>()), i + 1);
        EXPECT_TRUE(readings[0]["heart_rate_bpm"].is_null() && readings[0]["rhythm"].is_null());
        EXPECT_NEAR(readings[8]["heart_rate_bpm"].get<double>(), 80, 3);
        EXPECT_NEAR(readings[8]["qt_ms"].get<double>(), 370, 40);
        EXPECT_EQ(readings[8]["rhythm"], "Sinus rhythm");
        EXPECT_TRUE(readings[19]["heart_rate_bpm"].is_null());
        EXPECT_EQ(readings[19]["rhythm"], "Asystole");
        EXPECT_EQ(readings[19]["alarms"][0], "asystole");

        const std::vector<json> beats = lines_of(output, "beat");
        EXPECT_NEAR(static_cast<double>(beats.size()), 13, 1);
        EXPECT_EQ(beats.at(8)["label"], "N");
        const json alarm = lines_of(output, "alarm").back();
        EXPECT_EQ(alarm["kind"], "asystole");
        EXPECT_NEAR(alarm["time_s"].get<double>(), 14.5, 1.5);

        const auto recording = open_record(path);
        EXPECT_GE(recording->info().duration_s(), 19.9);
        EXPECT_THAT(find_gaps(*recording), IsEmpty());
        EXPECT_EQ(recording->info().notes.back().text, "Asystole");
        EXPECT_THAT(folder.names(), ElementsAre("a.tactus"));
    }

    Folder folder;
    std::string path = folder / "a.tactus";
};

TEST_F(Monitor, PrintsReadingsBeatsAndAnAsystole) {
    const Outcome outcome = cli(asystole_command());
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
    EXPECT_THAT(changes_in(outcome.out), ElementsAre("asystole high on"));
    expect_asystole(outcome.out);
}

TEST_F(Monitor, DoesTheSameWhileEveryWriteBlocks) {
    const StallableDisk disk;
    disk.stall(folder / "");
    Program monitor(asystole_command());
    std::string output;
    while (lines_of(output, "readings").size() < 20) {
        const std::string line = monitor.read_line();
        ASSERT_NE(line, "");
        output += line + '\n';
    }
    EXPECT_EQ(disk.blocked_calls(), 1U);
    disk.resume();
    EXPECT_EQ(monitor.finish().status, 0);
    EXPECT_THAT(changes_in(output), ElementsAre("recording-stopped technical on", "asystole high on"));
    EXPECT_LT(lines_of(output, "alarm").at(0)["time_s"], 5);
    expect_asystole(output);
}

TEST_F(Monitor, EndsCleanlyAtEachSignal) {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        const Folder own;
        Program monitor({"--default-signal=HUP", program_path("tactus-cli"), "monitor", "--source", "sim:normal",
                         "--out", own / "a.tactus"},
                        "env");
        ASSERT_THAT(monitor.read_line(), HasSubstr("readings"));
        monitor.signal(signal);
        EXPECT_EQ(monitor.finish().status, 0) << signal;
        EXPECT_THAT(own.names(), ElementsAre("a.tactus"));
        EXPECT_GT(open_record(own / "a.tactus")->info().duration_s(), 0.9);
    }
}

TEST_F(Monitor, AReaderThatStopsReadingStopsNeitherRecordingNorAlarms) {
    const Folder pipes;
    ASSERT_EQ(mkfifo((pipes / "out").c_str(), S_IRUSR | S_IWUSR), 0);
    const int pipe = open((pipes / "out").c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC);
    while (write(pipe, "\n", 1) == 1) continue;
    const std::string script =
        fmt::format("exec \"$0\" monitor --source sim:asystole --seconds 7 --out {} >{} 2>&1", path, pipes / "out");
    EXPECT_EQ(Program(shell(script), "bash").finish().status, 0);
    close(pipe);
    const RecordInfo info = open_record(path)->info();
    EXPECT_GE(info.duration_s(), 6.9);
    EXPECT_EQ(std::ranges::count(info.notes, "Asystole", &Note::text), 1);
}

TEST_F(Monitor, AReaderThatLeavesEndsItOnlyIfNothingIsRecorded) {
    const std::string first_line = "set -o pipefail; \"$0\" monitor --source sim:normal {} | head -n 1";
    EXPECT_EQ(Program(shell(fmt::format(fmt::runtime(first_line), "")), "bash").finish().status, 0);
    EXPECT_EQ(
        Program(shell(fmt::format(fmt::runtime(first_line), "--seconds 5 --out " + path)), "bash").finish().status, 0);
    EXPECT_GE(open_record(path)->info().duration_s(), 4.9);
    const Outcome full = Program(shell("\"$0\" monitor --source sim:normal >/dev/full"), "bash").finish();
    EXPECT_EQ(full.status, 1);
    EXPECT_THAT(full.err, HasSubstr("standard output: cannot write"));
}

TEST_F(Monitor, EachBedHasItsOwnSourcesLimitsAndFileAndTheWindowsLimitsHoldOtherwise) {
    folder.write("tactus/monitor.ini", "[alarms]\nhigh_bpm=70\n");
    const std::string name = "\"B\" ü";
    const Outcome outcome =
        Program({"XDG_CONFIG_HOME=" + folder / "", program_path("tactus-cli"), "monitor", "--source", "sim:normal",
                 "--seconds", "11", "--bed", name, "--limit", "hr-high=100", "--source", "sim:normal", "--out",
                 folder / "b.edf", "--bed", "gone", "--source", "text:" + folder / "none"},
                "env")
            .finish();
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(changes_in(outcome.out, "1"), ElementsAre("tachy medium on"));
    EXPECT_THAT(changes_in(outcome.out, name), IsEmpty());
    EXPECT_THAT(changes_in(outcome.out, "gone"), ElementsAre("link-lost technical on"));
    EXPECT_EQ(lines_of(outcome.out, "readings", name).size(), 11U);
    EXPECT_THAT(outcome.err, HasSubstr("no such port"));
    EXPECT_THAT(folder.names(), ElementsAre("b.edf", "tactus"));
    EXPECT_EQ(open_record(folder / "b.edf")->info().channels.size(), 12U);
}

TEST_F(Monitor, NamesBigeminyRunsAProtocolAndTakesEachAlarmsSettings) {
    NEEDS_DATA();
    const std::string record = folder / "119.hea";
    ASSERT_EQ(cli({"convert", data("mitdb/119.hea"), record, "--to", "70"}).status, 0);
    const std::string source = "replay:" + record + "?speed=4";
    const Outcome outcome = cli(
        {"monitor",      "--source", source,          "--subject", "S-1",      "--protocol", "rest 30 s, stand 20 s",
         "--out",        path,       "--bed",         "b",         "--source", source,       "--limit",
         "bigeminy=off", "--limit",  "trigeminy=off", "--limit",   "pvcs=15",  "--limit",    "pvcs-priority=high"});
    EXPECT_THAT(changes_in(outcome.out, "1"), testing::Contains("bigeminy medium on"));
    EXPECT_THAT(changes_in(outcome.out, "b"),
                testing::AllOf(testing::Contains("pvcs high on"), testing::Each(testing::StartsWith("pvcs"))));
    EXPECT_THAT(outcome.out, HasSubstr(R"("rhythm":"Sinus rhythm, bigeminy")"));
    const std::vector<json> phases = lines_of(outcome.out, "phase", "1");
    ASSERT_EQ(phases.size(), 3U);
    EXPECT_TRUE(phases[0]["name"] == "rest" && phases[1]["name"] == "stand" && phases[2]["name"].is_null());
    EXPECT_NEAR(phases[2]["time_s"].get<double>(), 50, 3);
    EXPECT_EQ(open_record(path)->info().patient, "S-1");
}

TEST_F(Monitor, RefusesWrongUsageAndWhatCannotStart) {
    const std::string kept = folder.write("kept.tactus", "earlier");
    for (const auto& [arguments, status, words] : std::vector<std::tuple<std::string, int, std::string>>{
             {"", 2, "needs a --source"},
             {"--limit hr-low=40 --bed a --source sim:normal", 2, "bed '1' has no --source"},
             {"--bed a --source sim:normal --bed a --source sim:af", 2, "'a' is given twice"},
             {"--source text:/dev/none --bed b --source node:/dev/none", 2, "'/dev/none' is given twice"},
             {fmt::format("--source sim:af --out {0} --bed b --source sim:af --out {0}", path), 2, "given twice"},
             {"--source sim:normal --limit hr-low=500", 2, "from 20 to 280"},
             {"--source sim:normal --limit vf=off", 2, "cannot be switched off"},
             {"--source sim:normal --patient-type rat --limit profile=sleep", 2, "for the patient type adult, not rat"},
             {"--source sim:normal --protocol 'rest 5'", 2, "phase 1 ('rest 5')"},
             {"--source sim:sleepy", 2, "sleepy"},
             {"--source replay:none.hea", 1, "none.hea"},
             {"--source text:/dev/none --out " + path, 1, "no such port"},
             {"--source sim:normal --out " + kept, 1, "--force"},
             {"--source sim:normal --out " + folder / "none/a.tactus", 1, "cannot write"}}) {
        const Outcome outcome = Program(shell("\"$0\" monitor " + arguments), "bash").finish();
        EXPECT_EQ(outcome.status, status) << arguments;
        EXPECT_THAT(outcome.err, HasSubstr(words));
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_EQ(contents_of(kept), "earlier");
    EXPECT_THAT(folder.names(), ElementsAre("kept.tactus"));
}

TEST(LineWriter, KeepsAlarmsAndTheLatestLinesForAReaderThatComesBack) {
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe2(ends.data(), O_CLOEXEC), 0);
    fcntl(ends[1], F_SETPIPE_SZ, 4096);
    tactus::cli::LineWriter writer(ends[1], 8000);
    for (int i = 0; i < 10'000; ++i) writer.write(fmt::format("{}{}\n", i % 100 == 0 ? "alarm " : "", i), i % 100 == 0);
    std::string text;
    while (!text.ends_with("\n9999\n")) {
        std::array<char, 4096> bytes{};
        text.append(bytes.data(), read(ends[0], bytes.data(), bytes.size()));
    }
    writer.close();
    for (const int end : ends) close(end);
    EXPECT_GT(writer.dropped_lines(), 5000);
    EXPECT_EQ(std::ranges::count(text, '\n') + writer.dropped_lines(), 10'000);
    EXPECT_EQ(std::ranges::count(text, ' '), 100);
}

}  // namespace
}  // namespace tactus::test
