#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <map>
#include <set>

#include "device/protocol/bytes.h"
#include "tests/support/collector.h"

/// A Polar H10 whose stamps are not always true.
namespace tactus::test {
namespace {

constexpr int packet_samples = 73;
constexpr int packets = 30;
constexpr double packet_s = packet_samples / 130.4;

struct Faults {
    std::map<int, double> stamp_errors_s;
    std::set<int> lost_packets;
    bool arrives_at_once = false;
};

/// Every sample holds the number of its packet.
Frames received(const Faults& faults) {
    Collector host;
    const auto driver = driver_for("polar:x");
    driver->connect(host);
    for (int packet = 0; packet < packets; ++packet) {
        if (faults.lost_packets.contains(packet)) continue;
        const auto error = faults.stamp_errors_s.find(packet);
        const double stamp_s = 1000 + packet * packet_s + (error == faults.stamp_errors_s.end() ? 0 : error->second);
        std::string bytes = '\0' + little_endian(std::llround(1e9 * stamp_s), 8) + '\0';
        for (int i = 0; i < packet_samples; ++i) bytes += little_endian(packet, 3);
        host.time_s = faults.arrives_at_once ? 0 : packet * packet_s;
        driver->receive(0, bytes, host);
    }
    driver->disconnect(host);
    return host.frames();
}

Frames expected(const Faults& faults) {
    Frames frames;
    for (int packet = 0; packet < packets; ++packet)
        frames.insert(frames.end(), packet_samples, {faults.lost_packets.contains(packet) ? lost : packet});
    return frames;
}

TEST(Stamps, OneEarlyStampIsNoGap) {
    const Faults faults{{{10, -0.3}}};
    EXPECT_EQ(received(faults), expected(faults));
}

TEST(Stamps, StampsThatAreWrongForAWhileAreNoGap) {
    EXPECT_TRUE(rc::check([] {
        const double error_s = *rc::gen::inRange(-900, 900) / 1000.0;
        const int first = *rc::gen::inRange(4, 12);
        const int count = *rc::gen::inRange(1, error_s < 0 ? 12 : 3);
        Faults faults;
        for (int packet = first; packet < first + count; ++packet) faults.stamp_errors_s[packet] = error_s;
        const bool is_whole = received(faults) == expected(faults);
        RC_ASSERT(is_whole);
    }));
}

TEST(Stamps, LostPacketsAreGapsOfTheirLengthHoweverTheRestArrive) {
    for (const bool at_once : {false, true}) {
        const Faults faults{{{5, -0.3}}, {10, 17, 18, 19, 21}, at_once};
        EXPECT_EQ(received(faults), expected(faults)) << at_once;
    }
}

}  // namespace
}  // namespace tactus::test
