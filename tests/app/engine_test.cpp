#include <fmt/core.h>

#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/json_lines.h"
#include "tests/support/program.h"
#include "tests/support/signals.h"

/// The analysis as the command line gives it: hard cases, patient types and fitting.
namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::Contains;
using testing::HasSubstr;
using testing::Not;

TEST(HardCases, EachHasItsRightResultLiveAndOffline) {
    NEEDS_DATA();
    const std::string table = contents_of(data("../cases/engine/expected.csv"));
    const std::vector<std::string> files = column(table, "file");
    ASSERT_GE(files.size(), 10U);
    for (size_t row = 0; row < 2 * files.size(); ++row) {
        const auto cell = [&](const char* title) { return column(table, title).at(row / 2); };
        const auto run = [&](const char* command) {
            std::vector<std::string> arguments{command, data("../cases/engine/") + cell("file")};
            const std::string options = cell("options") + (row % 2 == 1 ? " --live" : "");
            for (const std::string_view word : split_words(options)) arguments.emplace_back(word);
            return cli(arguments);
        };
        SCOPED_TRACE(cell("file") + (row % 2 == 1 ? " live" : ""));
        const Outcome analysis = run("analyze");
        EXPECT_EQ(analysis.err.find("too small") != std::string::npos, cell("file") == "volts.csv");
        const json summary = json::parse(analysis.out);
        if (const auto bpm = parse_number(cell("heart_rate_bpm"))) {
            EXPECT_NEAR(summary["heart_rate_bpm"].get<double>(), *bpm, 0.03 * *bpm);
        }
        EXPECT_LE(summary["classes"]["S"].get<double>(), parse_number(cell("max_s_beats")).value_or(INFINITY));
        const std::vector<std::string> kinds = column(run("events").out, "kind");
        const std::string needed = cell("needs");
        const std::string never = cell("never");
        const std::string beatless = cell("no_beats_s");
        for (const std::string_view kind : split_words(needed)) EXPECT_THAT(kinds, Contains(kind));
        for (const std::string_view kind : split_words(never)) EXPECT_THAT(kinds, Not(Contains(kind)));
        if (const auto span = split_words(beatless, "-"); !span.empty()) {
            EXPECT_THAT(numbers(column(run("beats").out, "time_s")),
                        testing::Each(
                            testing::AnyOf(testing::Lt(*parse_number(span[0])), testing::Gt(*parse_number(span[1])))));
        }
    }
}

TEST(HardCases, ALooseElectrodeIsNotLethal) {
    NEEDS_DATA();
    const std::string file = data("../cases/files/loose-electrode.csv");
    for (const Outcome& outcome : {cli({"events", file}), cli({"events", file, "--live"})})
        EXPECT_THAT(column(outcome.out, "kind"),
                    testing::AllOf(Contains("noise"), Not(Contains("vt")), Not(Contains("vf"))));
}

TEST(PatientType, IsEachBedsOwnAndAWrongScaleIsATechnicalAlarm) {
    const Folder folder;
    const auto save = [&](const Ecg& ecg, const char* name) {
        MemoryRecord record("memory", ecg.channels, ecg.leads);
        format_for_writing(folder / name).write(record, folder / name);
        return "replay:" + folder / name;
    };
    Ecg mouse = simulate({.bpm = 75, .rate_hz = 250}, 80);
    mouse.channels[0].rate_hz *= 8;
    Ecg volts = simulate({}, 10);
    volts.alter(0, always, [](double, double mv) { return mv / 1000; });
    const Outcome outcome =
        cli({"monitor", "--seconds", "8", "--bed", "m", "--patient-type", "mouse", "--limit", "hr-high=550", "--source",
             save(mouse, "mouse.csv"), "--bed", "v", "--source", save(volts, "volts.csv")});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    for (const auto& [bed, bpm, alarm] : {std::tuple("m", 600, "tachy"), {"v", 80, "wrong-scale"}}) {
        const json last = lines_of(outcome.out, "readings", bed).back();
        EXPECT_NEAR(last["heart_rate_bpm"].get<double>(), bpm, 0.04 * bpm);
        EXPECT_THAT(last["alarms"], Contains(alarm));
        EXPECT_THAT(last["alarms"], Not(Contains("asystole")));
    }
    EXPECT_EQ(cli({"monitor", "--source", "sim:normal", "--limit", "hr-high=550"}).status, 2);
    EXPECT_EQ(cli({"monitor", "--source", "sim:normal", "--patient-type", "horse"}).status, 2);
}

TEST(Fit, AShortOneOnAFewRecordsGivesWeightsThatWorkOnAnother) {
    NEEDS_DATA();
    const Folder folder;
    for (const std::string record :
         {"mitdb/119", "svdb/821", "qtdb/sel103", "nsrdb/16265", "ludb/1", "cudb/cu01", "vfdb/418", "handheld/A00001",
          "alarms/a103l", "intervals/00", "noise/em", "noise/ma"}) {
        const fs::path database = fs::path(record).parent_path();
        fs::create_directories(folder / "data" / database);
        for (const fs::directory_entry& entry : fs::directory_iterator(data(database.c_str()))) {
            const fs::path& file = entry.path();
            if (file.stem() == fs::path(record).filename())
                fs::create_symlink(file, folder / "data" / database / file.filename());
        }
    }
    folder.write("data/alarms/alarms.csv", "record,alarm,true\na103l,Asystole,0\n");
    const Outcome fitted = cli({"fit", folder / "data", "--out", folder / "weights", "--effort", "0.02"});
    ASSERT_EQ(fitted.status, 0) << fitted.err;
    EXPECT_THAT(fitted.err, HasSubstr("has no resting"));
    const Outcome beats = cli({"beats", data("mitdb/106.hea"), "--weights", folder / "weights"});
    EXPECT_EQ(beats.err, "");
    EXPECT_NE(beats.out, cli({"beats", data("mitdb/106.hea")}).out);
    const json figures = json::parse(cli({"compare", data("mitdb/106.atr"), folder.write("beats.csv", beats.out)}).out);
    EXPECT_GT(figures["f1"], 98);
    EXPECT_GT(figures["classes"]["V"]["f1"], 75);
}

}  // namespace
}  // namespace tactus::test
