#include <nlohmann/json.hpp>

#include "core/record/formats.h"
#include "tests/support/fake_bluez.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

TEST(DeviceCommands, EveryEmulatorCanBeRecordedThroughAPseudoTerminal) {
    const Folder folder;
    std::vector<std::unique_ptr<Program>> devices;
    std::vector<std::string> arguments{"record", "--seconds", "7", "--out", folder / "r.tactus"};
    for (const std::string protocol : {"node", "chestbelt", "bitalino", "polar", "movesense", "pic6116", "hr"}) {
        devices.push_back(std::make_unique<Program>(
            std::vector<std::string>{"emulate", protocol, "--from", "sim:tachy?breathing=0", "--lead", "0"}));
        arguments.insert(arguments.end(), {"--source", protocol + ":" + devices.back()->read_line()});
    }
    const Outcome outcome = cli(arguments);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const auto record = open_record(folder / "r.tactus");
    int hearts = 0;
    for (size_t i = 0; i < record->info().channels.size(); ++i) {
        if (!shows_the_heart(record->info().channels[i])) continue;
        ++hearts;
        const json summary = json::parse(cli({"analyze", folder / "r.tactus", "--lead", std::to_string(i)}).out);
        EXPECT_NEAR(summary["heart_rate_bpm"].get<double>(), 120, 2) << i;
    }
    EXPECT_EQ(hearts, 6);
    EXPECT_EQ(std::ranges::count(record->info().channels, "RR", &Channel::name), 1);
}

TEST(DeviceCommands, AutoSaysWhatItFoundAndItsCaptureGivesTheSameRecording) {
    const Folder folder;
    Program shield({"emulate", "olimex", "--from", "sim:tachy?breathing=0"});
    Program board({"emulate", "text", "--lead", "II", "--tcp", "0"});
    const std::string port = shield.read_line();
    EXPECT_EQ(json::parse(cli({"devices"}).out)["serial"][0]["address"], port);
    const std::vector<std::string> record{
        "record", "--source", "auto:" + port,         "--source",  "text:" + board.read_line(), "--seconds",
        "5",      "--out",    folder / "live.tactus", "--capture", folder / "bug.txt"};
    const Outcome live = cli(record);
    ASSERT_EQ(live.status, 0) << live.err;
    EXPECT_THAT(live.err, HasSubstr("reading it as 'olimex:" + port + "'"));
    EXPECT_THAT(contents_of(folder / "bug-2.txt"), testing::StartsWith("tactus-capture 1\nsource text:tcp/127.0.0.1:"));

    const Outcome played = cli(
        {"record", "--source", "replay:" + folder / "bug.txt", "--seconds", "60", "--out", folder / "played.tactus"});
    ASSERT_EQ(played.status, 0) << played.err;

    // The other source may have begun sooner.
    std::vector<double> recorded = open_record(folder / "live.tactus")->read_all(0);
    recorded.erase(recorded.begin(), std::ranges::find_if(recorded, [](double count) { return !std::isnan(count); }));
    EXPECT_EQ(open_record(folder / "played.tactus")->read_all(0), recorded);

    std::filesystem::remove(folder / "live.tactus");
    EXPECT_THAT(cli(record).err, HasSubstr("bug.txt: exists"));
    EXPECT_EQ(cli({"monitor", "--source", "sim:af", "--capture", folder / "none.txt"}).status, 2);
}

TEST(DeviceCommands, PairWithAPinOrSayThatItWasWrong) {
    const Folder folder;
    const FakeBluez bluez({{.address = "spp/00:11:22:33:44:66",
                            .name = "BITalino",
                            .protocol = "bitalino",
                            .paired = false,
                            .pin = "1234"}});
    const Outcome wrong = cli({"devices", "--pair", "00:11:22:33:44:66", "--pin", "0000"});
    EXPECT_EQ(wrong.status, 1);
    EXPECT_THAT(wrong.err, HasSubstr("was the code right?"));
    EXPECT_EQ(cli({"devices", "--pair", "spp/00:11:22:33:44:66", "--pin", "1234"}).status, 0);
    for (const char* name : {"first.csv", "second.csv"}) {
        const Outcome outcome =
            cli({"record", "--source", "bitalino:spp/00:11:22:33:44:66", "--seconds", "2", "--out", folder / name});
        EXPECT_EQ(outcome.status, 0) << outcome.err;
    }
}

TEST(DeviceCommands, SayHowToGetLiblslWhereItIsMissing) {
    for (const std::vector<std::string>& arguments :
         {std::vector<std::string>{"monitor", "--source", "lsl:ECG"}, {"monitor", "--source", "sim:af", "--lsl"}}) {
        const Outcome outcome = cli(arguments);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.err, testing::MatchesRegex("[^\n]*needs liblsl[^\n]*TACTUS_LIBLSL[^\n]*\n"));
    }
}

TEST(DeviceCommands, ACalibrationIsRememberedAndWrittenIntoRecordings) {
    const Folder folder;
    Program sampler({"emulate", "pic6116?mode=binary&fast=2", "--from", "sim:normal?signal=ticks", "--speed", "5"});
    const std::string port = sampler.read_line();
    const Outcome outcome =
        cli({"calibrate", "rate", "--source", "pic6116:" + port + "?mode=binary", "--name", "Bench"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_NEAR(json::parse(outcome.out)["rate_hz"].get<double>(), 751 * 1.02, 0.75);

    ASSERT_EQ(cli({"record", "--source", "bench", "--seconds", "1", "--out", folder / "r.tactus"}).status, 0);
    EXPECT_NEAR(open_record(folder / "r.tactus")->info().channels[0].rate_hz, 751 * 1.02, 0.75);
    EXPECT_EQ(json::parse(cli({"devices"}).out)["remembered"][0]["name"], "Bench");

    const Outcome wrong = cli({"calibrate", "gain", "--source", "bench"});
    EXPECT_EQ(wrong.status, 1);
    EXPECT_THAT(wrong.err, HasSubstr("no square pulse"));
}

TEST(DeviceCommands, BluetoothIsScannedAndRecordedOrExplainedInOneLine) {
    const Folder folder;
    const std::vector<std::string> record{"record", "--source",      "polar:ble/00:11:22:33:44:55", "--seconds", "2",
                                          "--out",  folder / "r.csv"};
    const Outcome without = cli(record);
    EXPECT_EQ(without.status, 1);
    EXPECT_THAT(without.err, testing::MatchesRegex("[^\n]*00:11:22:33:44:55: no Bluetooth adapter[^\n]*\n"));

    const FakeBluez bluez({{"ble/00:11:22:33:44:55", "Polar H10", "polar", false}});
    const Outcome with = cli(record);
    EXPECT_EQ(with.status, 0);
    EXPECT_EQ(with.err, "");
    EXPECT_GT(column(contents_of(folder / "r.csv"), "ECG [mV]").size(), 140U);
    EXPECT_EQ(json::parse(cli({"devices", "--scan", "1"}).out)["bluetooth"][0]["protocol"], "polar");
}

}  // namespace
}  // namespace tactus::test
