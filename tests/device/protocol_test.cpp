#include <rapidcheck.h>

#include "device/protocol/source_spec.h"
#include "tests/support/collector.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

Collector decode_text(std::string_view bytes, size_t piece = 1 << 20) {
    return decode("text:port", bytes, piece);
}

TEST(SourceSpec, ReadsAndWritesAnAddress) {
    const SourceSpec spec = SourceSpec::parse("TEXT:/dev/ttyUSB0?Rate=250&baud=9600");
    EXPECT_EQ(spec.address(), "/dev/ttyUSB0");
    EXPECT_EQ(spec.number("rate"), 250);
    EXPECT_EQ(spec.number("fast"), 0);
    EXPECT_FALSE(spec.number("counts_per_mv"));
    EXPECT_EQ(spec.text(), "text:/dev/ttyUSB0?baud=9600&rate=250");
    EXPECT_EQ(SourceSpec::parse("replay:what?.hea").address(), "what?.hea");
    EXPECT_EQ(SourceSpec::parse("sim").text(), "sim:normal");
}

TEST(SourceSpec, ARefusalSaysWhatIsAllowed) {
    const auto refusal_of = [](const char* text) { return refusal([&] { SourceSpec::parse(text); }); };
    EXPECT_THAT(refusal_of("/dev/ttyUSB0"), HasSubstr("PROTOCOL:ADDRESS"));
    EXPECT_THAT(refusal_of("sim:happy"), AllOf(HasSubstr("happy"), HasSubstr("flutter")));
    EXPECT_THAT(refusal_of("sim:af?pulse=3"), AllOf(HasSubstr("pulse"), HasSubstr("bpm")));
    EXPECT_THAT(refusal_of("sim:af?bpm=nan"), HasSubstr("from 15 to 300"));
    EXPECT_THAT(refusal_of("node:ble/00:11:22"), HasSubstr("ble/00:11:22:33:44:55"));
    EXPECT_THAT(refusal_of("polar:spp/00:11:22:33:44:55"), HasSubstr("use ble/"));
    EXPECT_THAT(refusal_of("text:"), HasSubstr("serial port"));
}

TEST(SourceSpec, EveryDefaultIsAllowed) {
    for (const Protocol& protocol : protocols()) {
        for (const Setting& setting : protocol.settings) {
            EXPECT_TRUE(setting.usual.empty() ? !setting.when_unset.empty()
                                              : setting.read(setting.usual) == setting.usual)
                << setting.name;
        }
    }
}

TEST(TextProtocol, ReadsAnyLineEndingAndSeparator) {
    for (const char* bytes :
         {"1,-2.5\n3,4\n", "1 -2.5\r\n3 4\r\n", "1\t-2.5\r3\t4\r", "\xEF\xBB\xBF 001; -2,5\n\n3;+4\n5;",
          "a:1,b:-2.5\na:3,b:4\n", "Sensor v1.2 ready\r\n1, -2.5,\r\n3, 4,\r\n"}) {
        EXPECT_EQ(decode_text(bytes).frames(), (Frames{{1, -2.5}, {3, 4}})) << bytes;
    }
}

TEST(TextProtocol, NamesChannelsFromLabelsOrAHeader) {
    EXPECT_EQ(decode_text("I: 1 aVR: 2\nI: 1 aVR: 2\n").streams.at(0).at(1).name, "aVR");
    EXPECT_EQ(decode_text("Lead I,Lead II\n1,2\n1,2\n").streams.at(0).at(1).name, "Lead II");
    EXPECT_EQ(decode_text("CG:1\nECG:2\n").streams.at(0).at(0).name, "ECG");
}

TEST(TextProtocol, KeepsEveryCompleteLine) {
    EXPECT_EQ(decode_text("7\n").frames(), (Frames{{7}}));
    EXPECT_EQ(decode_text("2\n1,2\n3,4\n").frames(), (Frames{{1, 2}, {3, 4}}));
}

TEST(TextProtocol, LeadOffAndDamageKeepTheirPlaceInTime) {
    EXPECT_EQ(decode_text("!\n1\n!\n2\n3\x01x\n4 4\nBPM: 72\nhello there\n5\n").frames(),
              (Frames{{lost}, {1}, {lost}, {2}, {lost}, {lost}, {5}}));
    EXPECT_EQ(decode_text("1,2\n3,nan\n").frames(), (Frames{{1, 2}, {3, lost}}));
    EXPECT_EQ(decode_text("1\n2\n" + std::string(100000, '9') + "\n3\n").frames(), (Frames{{1}, {2}, {lost}, {3}}));
}

TEST(TextProtocol, SaysWhenLeadsAreOffOrBytesMakeNoSense) {
    Collector collector;
    const auto driver = driver_for("text:port");
    driver->receive(0, "1\n2\n!\n", collector);
    EXPECT_EQ(driver->report().condition, DeviceReport::Condition::lead_off);
    driver->receive(0, "3\n", collector);
    EXPECT_EQ(driver->report().condition, DeviceReport::Condition::fine);
    driver->receive(0, std::string(2000, '\xf8'), collector);
    EXPECT_EQ(driver->report().condition, DeviceReport::Condition::unreadable);
}

TEST(TextProtocol, AnyCuttingOfAnyBytesGivesTheSameSamples) {
    EXPECT_TRUE(rc::check([] {
        const auto byte =
            rc::gen::oneOf(rc::gen::elementOf(std::string("0123\n\n\r,! .-:a")), rc::gen::arbitrary<char>());
        const auto bytes = *rc::gen::container<std::string>(400, byte);
        RC_ASSERT(decode_text(bytes, *rc::gen::inRange<size_t>(1, 20)).frames() == decode_text(bytes).frames());
    }));
}

TEST(Replay, DoesNotDriftHoweverUnevenlyItIsAsked) {
    const Folder folder;
    const auto driver = driver_for("replay:" + folder.write("a.txt", "1\n2\n3\n") + "?rate=360&speed=2&loop=on");
    Collector collector;
    for (int step = 0; step < 7000; ++step) collector.advance(*driver, 0.0137 * step + 0.001 * (step % 7));
    collector.advance(*driver, 100);
    ASSERT_EQ(collector.frames().size(), 72000U);
    EXPECT_EQ(collector.frames()[71998][0], 2);
}

TEST(Replay, EndsWithItsRecord) {
    const Folder folder;
    const auto driver = driver_for("replay:" + folder.write("a.txt", "1\n2\n3\n") + "?rate=100");
    Collector collector;
    collector.advance(*driver, 9);
    EXPECT_EQ(collector.frames(), (Frames{{1}, {2}, {3}}));
    EXPECT_EQ(driver->report().condition, DeviceReport::Condition::ended);
}

TEST(Sim, ChangesRhythmWhenItIsTimeOrWhenTold) {
    const auto driver = driver_for("sim:normal?then=vt&at=2&rate=250");
    Collector collector;
    collector.advance(*driver, 1);
    EXPECT_EQ(driver->report().address, "normal");
    collector.advance(*driver, 4);
    EXPECT_EQ(driver->report().address, "vt");
    driver->adjust("rhythm", "af");
    EXPECT_EQ(driver->report().address, "af");
    EXPECT_EQ(collector.frames().size(), 1000U);
    EXPECT_EQ(collector.frames()[0].size(), 12U);
}

}  // namespace
}  // namespace tactus::test
