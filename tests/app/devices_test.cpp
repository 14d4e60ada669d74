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
