#include <gmock/gmock.h>

#include "core/base/input_error.h"
#include "device/protocol/bitalino/frame.h"
#include "device/protocol/node/ad8232_node/tactus_node.h"
#include "tests/support/collector.h"

/// Packets that others have published, captured from real devices or built from their makers' layouts.
namespace tactus::test {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;

auto near(const std::vector<double>& expected, double tolerance) {
    return Pointwise(DoubleNear(tolerance), expected);
}

std::vector<double> rr_of(const Collector& host) {
    std::vector<double> values = host.values("RR");
    std::erase(values, 0);
    return values;
}

TEST(KnownPackets, HeartRateService) {
    const Collector h10 = decode("hr:x", hex("10 49 5E 03 96 03"));
    EXPECT_EQ(h10.values("HR").back(), 73);
    EXPECT_THAT(rr_of(h10), near({841.8, 896.5}, 0.05));
    const Collector h7 = decode("hr:x", hex("16 4E 1B 03 12 03"));
    EXPECT_EQ(h7.values("HR").back(), 78);
    EXPECT_THAT(rr_of(h7), near({776.4, 767.6}, 0.05));
}

TEST(KnownPackets, HeartRateServiceWithEveryFieldOrNoContact) {
    const Collector full = decode("hr:x", hex("1F 04 01 34 12 00 01 01 01 02 01 03 01 04 01 05 01 06 01"));
    EXPECT_EQ(full.values("HR").back(), 260);
    EXPECT_THAT(rr_of(full), near({250, 251, 252, 252.9, 253.9, 254.9, 255.9}, 0.06));

    Collector host;
    const auto driver = driver_for("hr:x");
    driver->receive(0, hex("04 48"), host);
    EXPECT_EQ(driver->report().condition, DeviceReport::Condition::lead_off);
    EXPECT_TRUE(host.frames().empty());
}

TEST(KnownPackets, PolarFrames) {
    EXPECT_THAT(decode("polar:x", hex("00 EA 1C AC CC 99 43 52 08 00 68 00 00 58 00 00 46 00 00")).values("ECG"),
                near({0.104, 0.088, 0.070}, 1e-9));
    EXPECT_EQ(decode("polar:x", hex("02 EA 54 A2 42 8B 45 52 08 01 45 FF E4 FF B5 03")).frames(),
              (Frames{{-187, -28, 949}}));

    // Compressed: one sample, then differences of 4 bits.
    EXPECT_EQ(decode("polar:x", hex("02 EA 54 A2 42 8B 45 52 08 80 45 FF E4 FF B5 03 04 02 F1 70 28")).frames(),
              (Frames{{-187, -28, 949}, {-186, -29, 949}, {-179, -37, 951}}));
}

TEST(KnownPackets, PolarCommandsGoOneAtATime) {
    Collector host;
    const auto driver = driver_for("polar:x?acceleration=200");
    driver->connect(host);
    EXPECT_THAT(host.sent, ElementsAre(hex("02 00 00 01 82 00 01 01 0E 00")));
    driver->receive(1, hex("F0 02 00 00 00 00"), host);
    EXPECT_EQ(host.sent.at(1), hex("02 02 00 01 C8 00 01 01 10 00 02 01 08 00"));
    driver->receive(1, hex("F0 02 02 0D"), host);
    EXPECT_THAT(driver->report().refusal, testing::HasSubstr("charger"));
}

TEST(KnownPackets, Movesense) {
    const Collector ecg = decode("movesense:x?rate=200&microvolts=on", hex("02 01 C3 06 02 00 BA FF C5 FF C9 FF"));
    EXPECT_THAT(ecg.values("ECG"), near({-0.070, -0.059, -0.055}, 1e-9));
    EXPECT_EQ(ecg.sent.at(0), "\x01\x01/Meas/ECG/200/mV");
    EXPECT_THAT(decode("movesense:x", hex("02 01 00 00 00 00 63 51 00 00")).values("ECG"), near({7.948}, 0.0005));

    const Collector imu = decode("movesense:x?imu=imu9",
                                 hex("02 02 15 9E 01 00 5C 6E 61 BD 56 D2 9C BD 8C 2A 1D C1") + std::string(132, 0));
    ASSERT_EQ(imu.frames().size(), 4U);
    EXPECT_THAT(imu.frames()[0], near({-0.055, -0.077, -9.823, 0, 0, 0, 0, 0, 0}, 0.0005));

    const Collector beats = decode("movesense:x?hr=on", hex("02 03 83 C8 13 43 96 01"));
    EXPECT_NEAR(beats.values("HR").back(), 147.78, 0.005);
    EXPECT_THAT(rr_of(beats), ElementsAre(406));
}

TEST(KnownPackets, Bitalino) {
    EXPECT_THAT(bitalino::read_frame(hex("00 08 0E"), 1).value().counts, ElementsAre(512));
    EXPECT_FALSE(bitalino::read_frame(hex("00 09 0E"), 1));
    const bitalino::Frame six = bitalino::read_frame(hex("7F F1 FF 00 02 04 80 F0"), 6).value();
    EXPECT_EQ(six.sequence, 15);
    EXPECT_THAT(six.counts, ElementsAre(1, 2, 3, 1023, 5, 63));

    std::string stream = "BITalino_v5.2\n" + hex("F0 0A 5F");
    for (const int sequence : {6, 7, 8}) stream += bitalino::write_frame({sequence, {512}});
    EXPECT_THAT(decode("bitalino:x", stream).values("ECG"), near({0.551, 0, 0, 0}, 0.0005));

    // The inputs come in their own order, whichever sensor is on them.
    stream.clear();
    for (const int sequence : {0, 1, 2, 3}) stream += bitalino::write_frame({sequence, {256, 512, 768}});
    const auto sensors = decode("bitalino:x?resp=1&ppg=5", stream);
    EXPECT_THAT(sensors.values("Resp"), near({25, 25, 25, 25}, 0.01));
    EXPECT_THAT(sensors.values("PPG"), near({75, 75, 75, 75}, 0.01));
    EXPECT_THROW(decode("bitalino:x?resp=2", stream), InputError);
}

TEST(KnownPackets, ChestBelt) {
    Collector host;
    const auto driver = driver_for("chestbelt:x");
    driver->connect(host);
    EXPECT_EQ(host.sent.at(0), hex("6B 21 72 00 6E 00 75 20 7A 21 6D 3F"));
    for (int second = 1; second <= 5; ++second) host.advance(*driver, second);
    EXPECT_EQ(host.sent.back(), hex("6B 27"));
    driver->receive(
        0, hex("6B 27 20 20 45 29  65 40 20  62 21 37 20 20  70 5F 5F 5F 20 20  72 20 20 21 20 20  79 20 21 20 20 20"),
        host);
    EXPECT_EQ(host.polls.at(0).ticks, 2377);
    EXPECT_THAT(host.values("ECG"), ElementsAre(2048));
    EXPECT_EQ(driver->report().battery_percent, 87);
    EXPECT_THAT(host.counts.at(1), Contains(ElementsAre(-1, 1, 64)));
    EXPECT_NEAR(host.values("Gyro Z").at(0), 4.48, 1e-9);
}

TEST(KnownPackets, NodeFramesAreAsDocumented) {
    EXPECT_EQ(tactus_node::checksum(reinterpret_cast<const uint8_t*>("123456789"), 9), 0x29B1);
    EXPECT_EQ(decode("node:x", "").sent.at(1), hex("A5 44 00 07 DC"));
}

TEST(KnownPackets, Olimex) {
    const Collector host = decode("olimex:x", hex("A5 5A 02 63 02 12 02 0B 02 06 02 01 01 FC 01 F1 01"));
    EXPECT_EQ(host.frames(), (Frames{{530, 523, 518, 513, 508, 497}}));
    EXPECT_EQ(ecg_channels(host.streams.at(0)), std::vector<size_t>{0});
}

TEST(KnownPackets, Cyton) {
    const Collector host = decode(
        "cyton:x?leads=3", hex("A0 00 00 AE C3 FF 51 3D 80 00 00") + std::string(15, 0) + hex("00 00 E0 C0 1F 40 C0"));
    EXPECT_THAT(host.values("ECG1"), near({1}, 1e-4));
    EXPECT_THAT(host.values("ECG2"), near({-1}, 1e-4));
    EXPECT_THAT(host.values("ECG3"), ElementsAre(testing::IsNan()));
    EXPECT_THAT(host.values("Acc Y"), ElementsAre(-1));
    EXPECT_THAT(host.values("Acc Z"), ElementsAre(1));
}

TEST(KnownPackets, CytonIsResetAndSetUpACharacterAtATime) {
    Collector host;
    const auto driver = driver_for("cyton:x?against=pair");
    const auto sent_after = [&](std::string_view reply) {
        host.sent.clear();
        driver->receive(0, reply, host);
        for (int tick = 0; tick < 20; ++tick) host.advance(*driver, host.time_s + 0.02);
        EXPECT_THAT(host.sent, testing::Each(testing::SizeIs(1)));
        return std::accumulate(host.sent.begin(), host.sent.end(), std::string());
    };
    driver->connect(host);
    EXPECT_EQ(sent_after(""), "sv");
    EXPECT_EQ(sent_after("OpenBCI V3 8-16 channel\nOn Daisy ADS1299 Device ID: 0x3E\n$$$"), "c");
    EXPECT_EQ(sent_after("daisy removed$$$"), "x1060100X");
    EXPECT_EQ(sent_after("Success: Channel set for 1$$$"), "b");

    driver->connect(host);
    sent_after("");
    EXPECT_EQ(sent_after("Failure: Communications timeout - Device failed to poll Host$$$"), "");
    EXPECT_THAT(driver->report().refusal, testing::HasSubstr("does not find the board"));
}

TEST(KnownPackets, APolarThatIsStillMeasuringIsStoppedAndStarted) {
    Collector host;
    const auto driver = driver_for("polar:x?acceleration=off");
    const std::string start = hex("02 00 00 01 82 00 01 01 0E 00");
    driver->connect(host);
    for (const char* reply : {"F0 02 00 06", "F0 03 00 00 00", "F0 02 00 00 00 00"})
        driver->receive(1, hex(reply), host);
    EXPECT_THAT(host.sent, ElementsAre(start, hex("03 00"), start));
}

TEST(KnownPackets, PicTextWithAnyPaddingAndLineEnding) {
    EXPECT_EQ(decode("pic6116:x", "0512\r 513\r\n7\n1024\r1023\r").frames(),
              (Frames{{512}, {513}, {7}, {lost}, {1023}}));
}

}  // namespace
}  // namespace tactus::test
