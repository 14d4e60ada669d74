#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <csignal>

#include "core/analysis/models.h"
#include "core/record/formats.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class Commands : public testing::Test {
protected:
    Commands() {
        MemoryRecord record("memory", ecg.channels, ecg.leads);
        format_for_writing(path).write(record, path);
    }

    static void expect_one_line(const Outcome& outcome, int status, const std::string& words) {
        EXPECT_EQ(outcome.status, status) << outcome.err;
        EXPECT_THAT(outcome.err, HasSubstr(words));
        EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
        EXPECT_EQ(outcome.out, "");
    }

    bool has_samples(const std::string& recording) {
        return eventually([&] { return cli({"info", recording}).status == 0; });
    }

    Folder folder;
    Ecg ecg = simulate(clean(), 20, {0, lead_ii});
    std::string path = folder / "sinus.hea";
};

TEST_F(Commands, InfoDescribesARecord) {
    const json info = json::parse(cli({"info", path}).out);
    EXPECT_EQ(info["duration_s"], 20);
    EXPECT_EQ(info["channels"][1],
              json::parse(R"({"name":"II","unit":"mV","rate_hz":500,"samples":10000,"kind":"ecg"})"));
    EXPECT_EQ(info["gaps"], json::array());
}

TEST_F(Commands, BeatsHasTheColumnsOfTheDesign) {
    const std::string csv = cli({"beats", path, "--lead", "ii"}).out;
    EXPECT_THAT(csv, StartsWith("time_s,label,p_on,p,p_off,qrs_on,q,r,s,qrs_off,t,t_off,u,p_amp,"));
    EXPECT_NEAR(std::stod(column(csv, "t").at(3)), *ecg.truth[3].t, 0.008);
    EXPECT_THAT(column(csv, "label"), Each("N"));

    const std::string bare = cli({"beats", path, "--no-waves", "--live"}).out;
    EXPECT_THAT(column(bare, "label"), Each("Q"));
    EXPECT_THAT(column(bare, "p"), Each(""));
    EXPECT_NEAR(numbers(column(bare, "decided_s")).at(9) - ecg.truth[9].r_s, 0.2, 0.2);
    EXPECT_NEAR(numbers(column(cli({"beats", path, "--method", "ppd-classic"}).out, "time_s")).at(3), ecg.truth[3].r_s,
                0.008);
}

TEST_F(Commands, AnalyzeGivesTheSameLinesOnAnyNumberOfThreadsAndOneAtATime) {
    const std::string line = cli({"analyze", path, "--jobs", "1"}).out;
    EXPECT_THAT(line, HasSubstr("\"beats\""));
    const Outcome together = cli({"analyze", path, path, path, "--jobs", "7"});
    EXPECT_EQ(together.out, line + line + line);
}

TEST_F(Commands, AnalyzeGoesOnPastABadFile) {
    const Outcome outcome = cli({"analyze", folder / "absent.hea", path, "--jobs", "2"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("absent.hea"));
    const json line = json::parse(outcome.out.substr(outcome.out.rfind("{\"record\"")));
    EXPECT_NEAR(line["heart_rate_bpm"].get<double>(), 80, 0.1);
    EXPECT_NEAR(line["qrs_ms"].get<double>(), 92, 10);
    EXPECT_LT(line["hrv"]["sdnn_ms"].get<double>(), 1);
}

TEST_F(Commands, ConvertKeepsTheValuesThroughEveryFormat) {
    EXPECT_EQ(cli({"convert", path, folder / "a.tactus"}).status, 0);
    EXPECT_EQ(cli({"convert", folder / "a.tactus", folder / "b.csv"}).status, 0);
    EXPECT_EQ(cli({"convert", folder / "b.csv", folder / "c.hea"}).status, 0);
    EXPECT_THAT(open_record(folder / "c.hea")->read_all(1),
                testing::Pointwise(testing::DoubleNear(1e-9), ecg.leads[1]));
}

TEST_F(Commands, BadInputIsOneLineAndStatus1) {
    expect_one_line(cli({"info", folder / "absent.hea"}), 1, "absent.hea");
    expect_one_line(cli({"beats", folder.write("page.csv", "<html>\n<p>Not found\n")}), 1, "page.csv");
    expect_one_line(cli({"beats", path, "--lead", "V9"}), 1, "V9");
    expect_one_line(cli({"emulate", "text", "--from", folder / "absent"}), 1, "absent");
    expect_one_line(
        cli({"record", "--source", "text:" + folder / "ttyGone", "--seconds", "9", "--out", folder / "r.csv"}), 1,
        "ttyGone");
    expect_one_line(cli({"record", "--source", "sim:af", "--seconds", "9", "--out", folder / "no/r.csv"}), 1,
                    "no/r.csv");
    const PseudoTerminal mute;
    expect_one_line(
        cli({"record", "--source", "text:" + mute.path(), "--seconds", "0.2", "--out", folder / "r.tactus"}), 1,
        "no samples");
    EXPECT_THAT(folder.names(), ElementsAre("page.csv", "sinus.dat", "sinus.hea"));
}

TEST_F(Commands, WrongUsageIsStatus2) {
    expect_one_line(cli({"beats"}), 2, "RECORD");
    expect_one_line(cli({"beats", path, "--rate", "-5"}), 2, "--rate");
    expect_one_line(cli({"record", "--source", "sim:happy", "--seconds", "1", "--out", folder / "r.csv"}), 2, "happy");
    expect_one_line(Program({"--source", "morse:x"}, "tactus").finish(), 2, "morse");
}

TEST_F(Commands, WithNoDisplayTheWindowNamesACommandThatNeedsNone) {
    expect_one_line(Program({}, "tactus").finish(), 1, "tactus-cli record");
}

TEST_F(Commands, RecordReplacesAFileOnlyWhenAsked) {
    const std::string out = folder.write("r.csv", "precious");
    std::vector<std::string> arguments{"record", "--source", "replay:" + path + "?speed=100", "--seconds", "99",
                                       "--out",  out};
    expect_one_line(cli(arguments), 1, "--force");
    EXPECT_EQ(contents_of(out), "precious");
    arguments.emplace_back("--force");
    EXPECT_EQ(cli(arguments).status, 0);
    EXPECT_EQ(numbers(column(contents_of(out), "II [mV]")), ecg.leads[1]);
}

TEST_F(Commands, ARecordingSurvivesUnpluggingInterruptionAndKilling) {
    for (const int signal : {0, SIGINT, SIGKILL}) {
        const std::string out = folder / (std::to_string(signal) + ".tactus");
        auto device = std::make_unique<PseudoTerminal>();
        Program recorder(
            {"record", "--source", "text:" + device->path() + "?rate=100", "--seconds", "999", "--out", out});
        ASSERT_TRUE(eventually([&] { return device->host_is_listening(); }));
        device->write("5\n6\n7\n");
        ASSERT_TRUE(has_samples(out));
        signal == 0 ? device.reset() : recorder.signal(signal);
        const Outcome outcome = recorder.finish();
        EXPECT_EQ(outcome.status, signal == SIGKILL ? -1 : 0);
        EXPECT_EQ(outcome.err.find("unplugged") != std::string::npos, signal == 0);
        EXPECT_THAT(open_record(out)->read_all(0), ElementsAre(5, 6, 7));
    }
}

TEST_F(Commands, ARealEcgOverASerialPortGivesTheReferenceBeats) {
    NEEDS_DATA();
    const std::string original = data("mitdb/100.hea");
    Program device({"emulate", "text", "--from", original});
    const std::string out = folder / "r.tactus";
    ASSERT_EQ(cli({"record", "--source", "text:" + device.read_line(), "--seconds", "15", "--out", out}).status, 0);

    const auto recording = open_record(out);
    const double rate_hz = recording->info().channels.at(0).rate_hz;
    EXPECT_NEAR(rate_hz, 360, 3.6);
    const std::vector<double> counts = recording->read_all(0);
    const auto source = open_record(original);
    const std::vector<double> millivolts = source->read_all(0);
    for (size_t i = 0; i < counts.size(); ++i) ASSERT_EQ(counts[i], source->info().channels[0].to_count(millivolts[i]));

    const std::vector<double> found = numbers(column(cli({"beats", out}).out, "time_s"));
    const std::vector<double> truth = read_reference(original, "atr").beat_times_s;
    ASSERT_GE(found.size(), 16U);
    for (size_t i = 0; i < found.size(); ++i) EXPECT_NEAR(found[i] * rate_hz / 360, truth[i], 0.01);
    EXPECT_GT(truth[found.size()], static_cast<double>(counts.size()) / 360 - 0.1);
}

TEST(Layers, AWrongWayIncludeFailsTheCheck) {
    for (const auto& [file, line] : {std::pair("core/ppd/b.cpp", "#include <QString>"),
                                     {"core/ppd/b.h", "#include \"device/bed/x.h\""},
                                     {"device/bed/b.cpp", "#include \"ui/x.h\""},
                                     {"device/bed/b.cpp", "#include <QWidget>"},
                                     {"ui/b.h", "#include \"app/x.h\""},
                                     {"core/ppd/beats/b.cpp", "#include \"core/rhythm/x.h\""},
                                     {"core/ppd/b.cpp", "#include \"core/sound/x.h\""},
                                     {"core/review/b.cpp", "#include \"core/training/x.h\""},
                                     {"core/ppd/b.cpp", "#include \"core/unlisted/x.h\""},
                                     {"core/unlisted/b.cpp", ""},
                                     {"core/review/b.cpp", "#include \"core/ppd/analyzer.h\""},
                                     {"core/ppd/analyzer.h", "int more;"},
                                     {"device/protocol/b.cpp", "#include \"device/bed/x.h\""}}) {
        const Folder tree;
        tree.write("ui/fine.cpp", "#include \"device/x.h\"\n");
        tree.write("core/rhythm/fine.cpp", "#include \"core/ppd/lead/x.h\"\n#include \"core/rhythm/x.h\"\n");
        EXPECT_EQ(check_layers(tree / "").status, 0);
        tree.write(file, line);
        const Outcome outcome = check_layers(tree / "");
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.err, HasSubstr(file));
    }
}

TEST(Weights, AFileThatIsMissingEmptyOrCutShortFailsTheBuildAndIsRefused) {
    const std::string whole = contents_of(source_path("resources/weights/segments.txt"));
    for (const std::optional<std::string>& text :
         {std::optional<std::string>(), {""}, {whole.substr(0, whole.size() / 2)}, {whole}}) {
        const Folder folder;
        std::filesystem::copy(source_path("resources/weights"), folder / "");
        std::filesystem::remove(folder / "segments.txt");
        if (text) folder.write("segments.txt", *text);
        const std::string script = folder.write(
            "embed.cmake", fmt::format("cmake_minimum_required(VERSION 3.22)\ninclude({})\ntactus_embed_weights({} {})",
                                       source_path("cmake/EmbedWeights.cmake"), folder / "", folder / "out.cpp"));
        const std::string record = folder.write("a.csv", "time_s,II\n0,1\n0.004,2\n");
        for (const Outcome& outcome :
             {Program({"-P", script}, "cmake").finish(), cli({"events", record, "--weights", folder / ""})}) {
            EXPECT_EQ(outcome.status, text == whole ? 0 : 1) << outcome.err;
            EXPECT_EQ(outcome.err.find("segments.txt") == std::string::npos, text == whole) << outcome.err;
        }
    }
}

TEST(Weights, AFolderThatTheFirstReleaseWroteStillLoads) {
    const Folder folder;
    // Its files, with the widths that its networks had.
    for (const auto& [name, inputs] :
         {std::pair("shape", 64), {"context", 64}, {"classes", 48}, {"stretches", 40}, {"runs", 64}, {"atria", 32}}) {
        std::string text = fmt::format("layer {} 8 1 1\n", inputs);
        for (int i = 0; i < 8 * (inputs + 1); ++i) text += "0.1250 ";
        folder.write(name + std::string(".txt"), text);
    }
    std::filesystem::copy(source_path("resources/weights/waves.txt"), folder / "");
    const Models models = Models::load(folder / "");
    EXPECT_EQ(models.shape.layers.at(0).weights.at(0), 0.125);
    EXPECT_EQ(models.segments.to_text(), Models::built_in().segments.to_text());
    EXPECT_EQ(models.record_classes.sequence.to_text(), Models::built_in().record_classes.sequence.to_text());
    const Outcome outcome =
        cli({"events", folder.write("a.csv", "time_s,II\n0,1\n0.004,2\n"), "--weights", folder / ""});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err,
                testing::AllOf(HasSubstr("'classes'"), HasSubstr("'rhythm'"), testing::Not(HasSubstr("'beats'"))));
}

}  // namespace
}  // namespace tactus::test
