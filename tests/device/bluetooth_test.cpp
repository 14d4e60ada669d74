#include "device/transport/bluetooth.h"

#include <QObject>

#include "core/record/tactus/database.h"
#include "device/acquisition/acquisition.h"
#include "tests/support/fake_bluez.h"
#include "tests/support/recording.h"

namespace tactus::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string ble = "ble/00:11:22:33:44:55";
const std::string spp = "spp/00:11:22:33:44:66";

struct Radio {
    Acquisition acquisition;

    SourceStatus status() const { return acquisition.status().at(0); }
    bool reaches(LinkState state) const {
        return eventually([&] { return status().state == state; });
    }
    bool receives_more() const {
        const int64_t before = status().samples;
        return eventually([&] { return status().samples > before + 30; });
    }
};

class OverRadio : public testing::TestWithParam<std::pair<std::string, std::string>> {};

INSTANTIATE_TEST_SUITE_P(Bluetooth, OverRadio,
                         testing::Values(std::pair("text", spp), std::pair("text", ble), std::pair("node", spp),
                                         std::pair("node", ble), std::pair("chestbelt", spp),
                                         std::pair("bitalino", spp), std::pair("pic6116", ble), std::pair("hr", ble),
                                         std::pair("polar", ble), std::pair("movesense", ble)),
                         [](const auto& link) { return link.param.first + "_" + link.param.second.substr(0, 3); });

TEST_P(OverRadio, StreamsLosesTheLinkAndGoesOnInTheSameRecording) {
    const auto& [protocol, address] = GetParam();
    FakeBluez bluez({{address, "Sensor", protocol}});
    const Folder folder;
    Radio radio;
    radio.acquisition.recorder().start(folder / "r.tactus");
    radio.acquisition.add({SourceSpec::parse(protocol + ":" + address)});
    ASSERT_TRUE(radio.receives_more()) << radio.status().problem;
    EXPECT_TRUE(address == spp || eventually([&] { return radio.status().device.battery_percent == 64; }));

    bluez.break_links();
    ASSERT_TRUE(radio.reaches(LinkState::lost));
    EXPECT_THAT(radio.status().problem, AllOf(HasSubstr(address), HasSubstr("lost")));
    ASSERT_TRUE(radio.receives_more()) << radio.status().problem;
    stop_and_save(radio.acquisition);
    EXPECT_EQ(bluez.connections(), 2);

    const Database recording(folder / "r.tactus", Database::Access::read);
    auto breaks = recording.prepare(
        "SELECT (end_sample - first_sample) / rate_hz FROM gaps JOIN streams ON stream = id WHERE cause = 'link lost'");
    ASSERT_TRUE(breaks.step());
    EXPECT_GT(breaks.real(0), 0.5);
}

TEST(Bluetooth, AScanGivesNamesStrengthsAndLikelyProtocols) {
    const FakeBluez bluez({{ble, "Polar H10 1A2B", "polar", false},
                           {spp, "HC-05", "text", false},
                           {"ble/00:11:22:33:44:77", "Strap", "hr", false}});
    std::map<std::string, NearbyDevice> found;
    std::optional<std::string> problem;
    const auto scan = scan_bluetooth(
        1.5, [&](const NearbyDevice& device) { found[device.name] = device; },
        [&](const std::string& text) { problem = text; });
    ASSERT_TRUE(eventually([&] { return problem.has_value(); }));
    EXPECT_EQ(problem, "");
    ASSERT_EQ(found.size(), 3U);
    EXPECT_EQ(found["HC-05"].address.text(), spp);
    EXPECT_EQ(found["Polar H10 1A2B"].address.text(), ble);
    EXPECT_EQ(found["Strap"].strength_dbm, -58);
    EXPECT_EQ(guess_protocol("Polar H10 1A2B", found["Strap"].services), &protocol_named("polar"));
    EXPECT_EQ(guess_protocol("Strap", found["Strap"].services), &protocol_named("hr"));
    EXPECT_EQ(guess_protocol("HC-05", found["HC-05"].services), nullptr);
}

TEST(Bluetooth, LooksForADeviceThatTheSystemHasNotSeen) {
    const FakeBluez bluez({{ble, "Node", "node", false}, {spp, "Belt", "chestbelt", false}});
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("node:" + ble), SourceSpec::parse("chestbelt:" + spp)});
    EXPECT_TRUE(eventually([&] {
        return std::ranges::count(radio.acquisition.status(), LinkState::streaming, &SourceStatus::state) == 2;
    }));
}

TEST(Bluetooth, AWatchdogOpensASilentLinkAnew) {
    FakeBluez bluez({{ble, "Node", "node"}});
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("node:" + ble)});
    ASSERT_TRUE(radio.receives_more());
    bluez.mute_links();
    ASSERT_TRUE(radio.reaches(LinkState::silent));
    EXPECT_TRUE(radio.receives_more());
    EXPECT_EQ(bluez.connections(), 2);
}

TEST(Bluetooth, SaysWhenItIsSwitchedOffAndConnectsOnceItIsOn) {
    FakeBluez bluez({{ble, "Polar H10", "polar"}});
    bluez.set_powered(false);
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("polar:" + ble)});
    ASSERT_TRUE(radio.reaches(LinkState::failed));
    EXPECT_THAT(radio.status().problem, HasSubstr("switched off"));
    bluez.set_powered(true);
    ASSERT_TRUE(radio.receives_more());

    stop_and_save(radio.acquisition);
    EXPECT_TRUE(eventually([&] { return bluez.written().ends_with(std::string("\x03\x00\x03\x02", 4)); }));
}

TEST(Bluetooth, ThreeSerialNodesRunAtOnceAndOneCanLeaveAndComeBack) {
    const std::vector<std::string> addresses{spp, "spp/00:11:22:33:44:67", "spp/00:11:22:33:44:68"};
    FakeBluez bluez({{addresses[0], "A", "node"}, {addresses[1], "B", "node"}, {addresses[2], "C", "node"}});
    Acquisition acquisition;
    for (const std::string& address : addresses) acquisition.add({SourceSpec::parse("node:" + address)});
    const auto all_have_run = [&] {
        return std::ranges::all_of(acquisition.status(), [](const SourceStatus& node) { return node.samples > 750; });
    };
    ASSERT_TRUE(eventually(all_have_run));
    EXPECT_EQ(bluez.open_links(), 3);

    acquisition.remove(0);
    ASSERT_TRUE(eventually([&] { return bluez.open_links() == 2; }));
    acquisition.add({SourceSpec::parse("node:" + addresses[0])});
    ASSERT_TRUE(eventually(all_have_run));
    EXPECT_EQ(bluez.connections(), 4);
    for (const SourceStatus& node : acquisition.status()) EXPECT_EQ(node.missing_samples, 0);

    acquisition.stop();
    EXPECT_TRUE(eventually([&] { return bluez.open_links() == 0 && !bluez.has_registrations(); }));
}

TEST(Bluetooth, SaysWhenAnotherProgramHoldsTheSerialProfile) {
    FakeBluez bluez({{spp, "Node", "node"}});
    bluez.take_serial_profile();
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("node:" + spp)});
    ASSERT_TRUE(radio.reaches(LinkState::failed));
    EXPECT_THAT(radio.status().problem, HasSubstr("another program"));
}

TEST(Bluetooth, WaitsForAClosingLinkToGoBeforeOpeningItAgain) {
    FakeBluez bluez({{ble, "Node", "node"}});
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("node:" + ble)});
    ASSERT_TRUE(radio.receives_more());
    radio.acquisition.add({SourceSpec::parse("node:" + ble)}, {0});
    ASSERT_TRUE(eventually([&] { return radio.status().samples > 750; }));
    EXPECT_EQ(radio.status().missing_samples, 0);
    EXPECT_EQ(bluez.connections(), 2);
}

TEST(Bluetooth, PairsWithASensorThatRefusesAWrite) {
    for (const std::string protocol : {"polar", "movesense"}) {
        FakeBluez bluez({{.address = ble, .name = "Strap", .protocol = protocol, .paired = false, .needs_bond = true}});
        Radio radio;
        radio.acquisition.add({SourceSpec::parse(fmt::format("{}:{}", protocol, ble))});
        ASSERT_TRUE(radio.receives_more()) << radio.status().problem;
        EXPECT_EQ(bluez.pairings_tried(), 1) << protocol;
        EXPECT_EQ(bluez.connections(), 1) << protocol;
        EXPECT_FALSE(bluez.has_registrations()) << protocol;
    }
}

TEST(Bluetooth, WithNobodyToAskForAPinItSaysHowToPairAndStopsTrying) {
    const FakeBluez bluez({{.address = spp, .name = "HC-05", .protocol = "text", .paired = false, .pin = "1234"}});
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("text:" + spp)});
    ASSERT_TRUE(radio.reaches(LinkState::failed));
    EXPECT_THAT(radio.status().problem, HasSubstr("tactus-cli devices --pair 00:11:22:33:44:66"));
    EXPECT_FALSE(radio.status().retries);
}

TEST(Bluetooth, AutoKnowsSensorsByTheirServicesAndListensToTheOthers) {
    const std::vector<FakeDevice> devices{{ble, "Polar H10 1A2B", "polar"},
                                          {"ble/00:11:22:33:44:56", "Strap", "hr"},
                                          {"ble/00:11:22:33:44:57", "X", "movesense"},
                                          {"ble/00:11:22:33:44:58", "ESP32", "node"},
                                          {spp, "HC-05", "text"},
                                          {"spp/00:11:22:33:44:67", "Y", "bitalino"}};
    const FakeBluez bluez(devices);
    Acquisition acquisition;
    for (const FakeDevice& device : devices) acquisition.add({SourceSpec::parse("auto:" + device.address)});
    EXPECT_TRUE(eventually([&] {
        return std::ranges::all_of(acquisition.status(), [](const SourceStatus& one) { return one.samples > 30; });
    }));
    for (size_t i = 0; i < devices.size(); ++i)
        EXPECT_EQ(acquisition.status()[i].found, devices[i].protocol + ":" + devices[i].address);
}

TEST(Bluetooth, SaysWhenADeviceIsOfAnotherKind) {
    const FakeBluez bluez({{ble, "Strap", "hr"}});
    Radio radio;
    radio.acquisition.add({SourceSpec::parse("movesense:" + ble)});
    ASSERT_TRUE(radio.reaches(LinkState::failed));
    EXPECT_THAT(radio.status().problem, HasSubstr("does not speak this protocol"));
}

}  // namespace
}  // namespace tactus::test
