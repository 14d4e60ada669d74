#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "core/base/statistics.h"
#include "device/transport/packet_framing.h"
#include "tests/support/collector.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

const std::string patient = "sim:normal?breathing=0&noise=0.002&rate=250";

struct Device {
    std::string source;
    std::string lead = "ECG";
};

const std::vector<Device> devices{{"text:x", "ECG2"},
                                  {"node:x", "II"},
                                  {"chestbelt:x"},
                                  {"bitalino:x"},
                                  {"bitalino:x?rate=100&all=on&input=3"},
                                  {"bitalino:x?ppg=4&resp=6"},
                                  {"pic6116:x?mode=binary&signal=ecg"},
                                  {"pic6116:x?mode=binary&signal=ecg&order=big"},
                                  {"olimex:x?rate=250"},
                                  {"cyton:x"},
                                  {"cyton:x?leads=2&gain=8&against=pair", "ECG1"},
                                  {"polar:x"},
                                  {"movesense:x"},
                                  {"movesense:x?microvolts=on&imu=imu9&imu_rate=104&hr=on"}};

/// The intervals between the beats that PPD finds in what came through, across gaps too.
std::vector<double> intervals_in(const Collector& host, const std::string& lead) {
    const std::vector<Beat> beats =
        analyze({{{.rate_hz = host.rate_of(lead)}}, {host.values(lead)}}, {.leads_marked = 0}).beats;
    std::vector<double> intervals;
    for (size_t i = 1; i < beats.size(); ++i) intervals.push_back(beats[i].time_s - beats[i - 1].time_s);
    return intervals;
}

std::string stream_of(const std::vector<Packet>& packets) {
    std::string bytes;
    for (const Packet& packet : packets) bytes += packet.bytes;
    return bytes;
}

TEST(Emulators, EveryDeviceCarriesThePatientsBeatsThroughBunchingAndStalls) {
    for (const auto& [source, lead] : devices) {
        Conversation talk(source, patient, {.bunch_s = 0.3, .stall_s = 0.6});
        talk.run_until(14);
        const std::vector<double> intervals = intervals_in(talk.host, lead);
        EXPECT_GE(intervals.size(), 15U) << source;
        EXPECT_THAT(intervals, testing::Each(testing::DoubleNear(0.75, 0.011))) << source;
        EXPECT_EQ(talk.driver->report().lost_packets, 0) << source;
    }
}

TEST(Emulators, CalibratedDevicesGiveTrueMillivoltsAndMotion) {
    for (const auto& [source, lead] : std::vector<Device>{
             {"node:x", "II"}, {"bitalino:x"}, {"movesense:x"}, {"polar:x"}, {"cyton:x"}, {"cyton:x?gain=2"}}) {
        Conversation talk(source, patient);
        talk.run_until(10);
        EXPECT_NEAR(std::ranges::max(talk.host.values(lead)), std::ranges::max(simulate(clean(), 3).leads[0]), 0.03)
            << source;
    }
    for (const auto& [source, gravity] :
         {std::pair("node:x", 1.0), {"chestbelt:x", 1}, {"polar:x", 1}, {"cyton:x", 1}, {"movesense:x", 9.81}}) {
        Conversation talk(source, patient);
        talk.run_until(4);
        EXPECT_NEAR(mean(talk.host.values("Acc Z")), gravity, 0.01) << source;
    }
}

TEST(Emulators, LossIsCountedAndLeavesTimeTrue) {
    for (const auto& [source, lead] : devices) {
        const bool in_packets = SourceSpec::parse(source).protocol().gatt.has_value();
        Conversation whole(source, patient);
        Conversation damaged(source, patient, {.drop = in_packets ? 0.1 : 0.002, .corrupt = in_packets ? 0 : 0.0005});

        // Counted from a later moment, since damage can delay a device's start.
        const auto samples_in_25_s = [&, name = lead](Conversation& talk) {
            talk.run_until(5);
            const size_t before = talk.host.values(name).size();
            talk.run_until(30);
            return static_cast<double>(talk.host.values(name).size() - before);
        };
        const double shortfall = samples_in_25_s(whole) - samples_in_25_s(damaged);
        const std::vector<double> values = damaged.host.values(lead);
        const double rate_hz = whole.host.rate_of(lead);
        EXPECT_GT(damaged.driver->report().lost_packets, 3) << source;
        EXPECT_GT(std::ranges::count_if(values, [](double value) { return std::isnan(value); }), 3) << source;
        EXPECT_NEAR(shortfall, 0, (in_packets ? 0.6 : 0.15) * rate_hz) << source;
        EXPECT_NEAR(damaged.host.rate_of(lead), rate_hz, 0.001 * rate_hz) << source;
    }
}

TEST(Emulators, ANodeNeverDeliversADamagedSample) {
    Conversation whole("node:x", patient);
    Conversation damaged("node:x", patient, {.drop = 0.0003, .corrupt = 0.0003});
    whole.run_until(20);
    damaged.run_until(20);
    const Frames sent = whole.host.frames();
    const Frames received = damaged.host.frames();
    const auto start = std::ranges::find(sent, received.at(0));
    for (size_t i = 0; i < received.size(); ++i) ASSERT_TRUE(received[i][0] == lost || received[i] == start[i]) << i;
    EXPECT_GT(received.size(), 4000U);
    EXPECT_EQ(damaged.driver->report().battery_percent, 87);
    EXPECT_FALSE(damaged.host.polls.empty());
}

TEST(Emulators, ANodeTakesARateOrRefusesIt) {
    Conversation willing("node:x?rate=333", patient);
    willing.run_until(30);
    EXPECT_NEAR(static_cast<double>(willing.host.frames().size()), 333 * 30, 12);
    Conversation unable("node:x?rate=5000", patient);
    unable.run_until(3);
    EXPECT_THAT(unable.driver->report().refusal, testing::HasSubstr("5000"));
    EXPECT_TRUE(unable.host.frames().empty());
}

TEST(Emulators, AStrapReportsEveryRrValue) {
    Conversation talk("hr:x", "sim:normal?bpm=200&breathing=0");
    talk.run_until(30.5);
    std::vector<double> rr = talk.host.values("RR");
    std::erase(rr, 0);
    size_t sent = 0;
    for (const Packet& packet : talk.packets) sent += (packet.bytes.size() - 2) / 2;
    EXPECT_EQ(rr.size(), sent);
    EXPECT_GT(sent, 90U);
    EXPECT_THAT(rr, testing::Each(testing::DoubleNear(300, 4)));
    EXPECT_EQ(talk.host.values("HR").size(), 600U);
}

TEST(PicBinary, FindsTheByteOrderAndRealignsAfterAnyLostByte) {
    for (const std::string order : {"little", "big"}) {
        Conversation talk("pic6116:x?mode=binary&order=" + order, "sim:normal?noise=0.02");
        talk.run_until(3);
        const std::string bytes = stream_of(talk.packets);
        const Frames truth = decode("pic6116:x?mode=binary&order=" + order, bytes).frames();
        ASSERT_EQ(truth.size(), bytes.size() / 2);
        EXPECT_EQ(decode("pic6116:x?mode=binary", bytes).frames(), truth) << order;
        EXPECT_TRUE(rc::check([&] {
            const size_t at = *rc::gen::inRange<size_t>(100, bytes.size() - 100);
            const Frames found = decode("pic6116:x?mode=binary", std::string(bytes).erase(at, 1)).frames();
            RC_ASSERT(found.size() == truth.size());
            const auto different =
                std::inner_product(found.begin(), found.end(), truth.begin(), 0, std::plus(), std::not_equal_to());
            RC_ASSERT(different <= 12);
        }));
    }
}

TEST(AnyProtocol, AnyCuttingOfTheStreamGivesTheSameSamples) {
    for (const char* source : {"text:x", "node:x", "chestbelt:x", "bitalino:x", "pic6116:x", "pic6116:x?mode=binary",
                               "pic6116:x?mode=capture", "olimex:x", "cyton:x"}) {
        Conversation talk(source, "sim:normal?rate=100", {.drop = 0.0005, .corrupt = 0.0005});
        talk.run_until(2);
        const std::string bytes = stream_of(talk.packets);
        const std::vector<Frames> whole = decode(source, bytes).counts;
        ASSERT_GT(whole.at(0).size(), 50U) << source;
        EXPECT_TRUE(rc::check(source, [&] {
            Collector host;
            const auto driver = driver_for(source);
            driver->connect(host);
            Random random(*rc::gen::arbitrary<uint32_t>());
            const size_t longest = *rc::gen::inRange<size_t>(1, 200);
            for (std::string_view rest = bytes; !rest.empty();) {
                const std::string_view piece = rest.substr(0, 1 + random.below(longest));
                driver->receive(0, piece, host);
                rest.remove_prefix(piece.size());
            }
            driver->disconnect(host);
            const bool same = host.counts == whole;
            RC_ASSERT(same);
        }));
    }
}

TEST(AnyProtocol, PacketFramingSurvivesAnyCutting) {
    EXPECT_TRUE(rc::check([] {
        const auto byte = rc::gen::elementOf(std::string("\xC0\xDB\xDC\xDD\x01z"));
        const auto packets =
            *rc::gen::container<std::vector<std::string>>(rc::gen::nonEmpty(rc::gen::container<std::string>(byte)));
        std::string bytes;
        for (const std::string& packet : packets) bytes += frame_packet(1, packet);
        std::vector<std::string> found;
        PacketReader reader;
        const size_t piece = *rc::gen::inRange<size_t>(1, 30);
        for (size_t at = 0; at < bytes.size(); at += piece) {
            reader.read(bytes.substr(at, piece), [&](size_t, std::string_view packet) { found.emplace_back(packet); });
        }
        RC_ASSERT(found == packets);
    }));
}

TEST(AnyProtocol, RandomBytesNeitherCrashNorPileUp) {
    for (const char* source : {"text:x", "node:x", "chestbelt:x", "bitalino:x", "pic6116:x?mode=binary", "hr:x",
                               "polar:x", "movesense:x?hr=on", "olimex:x", "cyton:x", "lsl:x", "auto:x"}) {
        for (const size_t alphabet : {4, 48, 256}) {
            Collector host;
            const auto driver = driver_for(source);
            driver->connect(host);
            Random random(alphabet);
            for (int packet = 0; packet < 1500; ++packet) {
                std::string bytes(random.chance(0.3) ? 152 : random.below(60), 0);
                for (char& byte : bytes) byte = static_cast<char>(random.below(alphabet) + (alphabet == 48 ? 32 : 0));
                driver->receive(random.below(2), bytes, host);
                ASSERT_LE(driver->held_bytes(), 4097U) << source;
            }
        }
    }
}

}  // namespace
}  // namespace tactus::test
