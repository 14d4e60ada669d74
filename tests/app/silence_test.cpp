#include <fmt/core.h>

#include <csignal>

#include "core/record/formats.h"
#include "tests/support/board.h"
#include "tests/support/json_lines.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;

/// A running `monitor`, and what it has printed.
struct Watch {
    explicit Watch(std::vector<std::string> arguments)
        : program([&] {
              arguments.insert(arguments.begin(), {"monitor", "--seconds", "60"});
              return arguments;
          }()) {}

    /// Null if the monitor ends first.
    json until(const std::function<bool(const json&)>& is_wanted) {
        for (std::string text; !(text = program.read_line()).empty();) {
            output += text + '\n';
            if (json line = json::parse(text); is_wanted(line)) return line;
        }
        ADD_FAILURE() << "not printed; the alarms were " << testing::PrintToString(changes());
        return {};
    }

    json alarm(std::string_view kind, std::string_view state = "on") {
        return until([&](const json& line) { return line.value("kind", "") == kind && line["state"] == state; });
    }

    json readings_at(double time_s) {
        return until([&](const json& line) { return line["type"] == "readings" && line["time_s"] >= time_s; });
    }

    std::vector<std::string> changes(std::string_view bed = {}) const {
        std::vector<std::string> all;
        for (const json& line : lines_of(output, "alarm", bed))
            all.push_back(line.value("kind", "") + ' ' + line.value("state", ""));
        return all;
    }

    Program program;
    std::string output;
};

TEST(Silence, EverySourceWithoutUsableDataRaisesATechnicalAlarmButASamplerBetweenCaptures) {
    const auto always = [](const std::string& text) { return [text](int64_t) { return text; }; };
    const Board nan(250, always("nan"));
    const Board mute(0, always(""));
    const Board words(5, always("ready"));
    const Board slow(10, always("512"));
    const Board only_motion(250, [](int64_t n) { return fmt::format("ECG:nan,accX:{}", n % 50); });
    const PseudoTerminal sampler;
    std::vector<std::string> arguments{"--bed", "sampler", "--source", "pic6116:" + sampler.path() + "?mode=capture"};
    const std::vector<std::string> sources{nan.source(250), mute.source(250), words.source(250), slow.source(10),
                                           only_motion.source(250)};
    for (const std::string& source : sources) arguments.insert(arguments.end(), {"--bed", source, "--source", source});
    Watch watch(arguments);
    watch.readings_at(8);
    for (const std::string& source : sources) {
        const std::vector<json> alarms = lines_of(watch.output, "alarm", source);
        ASSERT_FALSE(alarms.empty()) << source;
        EXPECT_EQ(alarms[0]["priority"], "technical");
        EXPECT_LT(alarms[0]["time_s"], 6);
    }
    EXPECT_THAT(watch.changes("sampler"), ElementsAre());
}

TEST(Silence, DashesThatNothingExplainsAreAnAlarm) {
    const Board quiet(1000, [](int64_t) { return "512"; });
    Watch watch({"--source", quiet.source(1000) + "&signal=sound"});
    const json alarm = watch.alarm("no-signal");
    EXPECT_EQ(alarm["text"], "No signal: no beats are found");
    EXPECT_LT(alarm["time_s"], 12);
}

TEST(Silence, ASimulatorBesideARealDeviceHidesNothingAndAddsNothing) {
    const Board board(PatientSettings{.later_rhythm = Rhythm::asystole, .change_at_s = 9});
    Watch watch({"--source", "sim:normal?bpm=160", "--source", board.source(500)});
    EXPECT_NEAR(watch.readings_at(8).value("heart_rate_bpm", 0), 80, 4);
    watch.alarm("asystole");
    EXPECT_TRUE(watch.readings_at(0)["heart_rate_bpm"].is_null());
    EXPECT_THAT(watch.changes(), ElementsAre("asystole on"));
    EXPECT_LT(lines_of(watch.output, "beat").size(), 14U);
}

TEST(Silence, AWrongRateIsToldWithItsFigureAndIsNoBradycardia) {
    const Board board(PatientSettings{});
    Watch watch({"--source", board.source(250)});
    EXPECT_THAT(watch.alarm("wrong-rate").value("text", ""),
                testing::ContainsRegex(": (49|50). a second arrive, not 250"));
    EXPECT_TRUE(watch.readings_at(15)["heart_rate_bpm"].is_null());
    EXPECT_THAT(watch.changes(), ElementsAre("wrong-rate on"));
}

TEST(Silence, ARateThatChangesIsToldAndEndsWhenItIsRightAgain) {
    Board board(PatientSettings{});
    Watch watch({"--source", board.source(500)});
    watch.readings_at(10);
    board.set_rate(400);
    EXPECT_THAT(watch.alarm("wrong-rate").value("text", ""), testing::ContainsRegex(": (39|40). a second"));
    board.set_rate(500);
    watch.alarm("wrong-rate", "off");
    EXPECT_THAT(watch.changes(), ElementsAre("wrong-rate on", "wrong-rate off"));
}

TEST(Silence, AFibrillationThatLosesItsLinkIsUnknownAndNotEnded) {
    const Folder folder;
    Board board(PatientSettings{.later_rhythm = Rhythm::vf, .change_at_s = 5});
    Watch watch({"--source", board.source(500), "--out", folder / "a.tactus"});
    watch.alarm("vf");
    board.unplug();
    const double lost_s = watch.alarm("vf", "unknown").value("time_s", 0.0);
    EXPECT_THAT(watch.readings_at(lost_s + 7)["alarms"].dump(), HasSubstr("\"vf\""));
    board.plug_in();
    watch.alarm("vf");
    EXPECT_THAT(watch.changes(), testing::Not(testing::Contains("vf off")));
    EXPECT_THAT(open_record(folder / "a.tactus")->info().notes,
                testing::Contains(testing::Field(&Note::kind, "alarm-unknown")));
}

TEST(Silence, ADeletedRecordingIsAnAlarmAndComesBack) {
    const Folder folder;
    Watch watch({"--source", "sim:normal", "--out", folder / "night.tactus"});
    watch.readings_at(2);
    std::filesystem::remove_all(folder / "");
    EXPECT_EQ(watch.alarm("recording-stopped")["text"], "Recording stopped: the file was deleted or moved");
    const double ended_s = watch.alarm("recording-stopped", "off").value("time_s", 0.0);
    watch.program.signal(SIGINT);
    const Outcome outcome = watch.program.finish();
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("the recording goes on in " + folder / "night.tactus"));
    const auto recording = open_record(folder / "night.tactus");
    EXPECT_GT(recording->info().duration_s(), ended_s - 0.1);
    EXPECT_TRUE(find_gaps(*recording).empty());
}

}  // namespace
}  // namespace tactus::test
