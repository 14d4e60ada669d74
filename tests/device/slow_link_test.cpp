#include "core/reconstruction/link_plan.h"
#include "device/protocol/node/ad8232_node/tactus_node.h"
#include "device/protocol/node/link_cost.h"
#include "device/protocol/node/sample_frames.h"
#include "tests/support/collector.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

const std::string patient = "sim:normal?rate=1000";

double worst_backlog_s(Conversation& talk, double end_s) {
    double worst_s = 0;
    while (talk.host.time_s < end_s) {
        talk.run_until(talk.host.time_s + 0.01);
        worst_s = std::max(worst_s, talk.device.backlog_s(talk.host.time_s));
    }
    return worst_s;
}

TEST(SlowLink, CarriesThreeEcgsAt4800WithNoBacklogAndNoBeatLost) {
    for (const std::string bits : {"8", "7", "6"}) {
        Conversation talk("node:x?channels=3&rate=100&bits=" + bits, patient, {.bits_per_s = 4800});
        EXPECT_LT(worst_backlog_s(talk, 120), 0.25) << "a frame has left before the next is due";
        EXPECT_EQ(talk.driver->report().lost_packets, 0);
        EXPECT_GT(talk.host.polls.size(), 200U);
        ASSERT_EQ(talk.host.streams.at(0).size(), 3U);

        const double start_s = 1e-6 * static_cast<double>(talk.host.stamps.at(0).ticks);
        for (const char* lead : {"I", "II", "III"}) {
            Ecg received = simulate({.rate_hz = 1000}, 121);
            received.channels[0].rate_hz = 100;
            received.leads = {talk.host.values(lead)};
            for (TrueBeat& beat : received.truth) beat.r_s -= start_s;
            EXPECT_GT(received.duration_s(), 119);
            EXPECT_EQ(beat_errors(received, analyze(received).beats, {0.3, 119}), 0) << bits << " bits, lead " << lead;
        }
    }
}

TEST(SlowLink, IsTooSlowForTheFullRate) {
    Conversation talk("node:x?channels=3&rate=200&bits=8", patient, {.bits_per_s = 4800});
    EXPECT_GT(worst_backlog_s(talk, 30), 2);
    EXPECT_GT(talk.driver->report().lost_packets, 0);
}

TEST(SlowLink, CarriesWhatThePlannerSaysFits) {
    for (const auto& [channels, speed] : {std::pair(1, 2400.0), {3, 4800.0}, {8, 19200.0}, {16, 115200.0}}) {
        const LinkChoice best = plan_link({channels, speed}, node_bits_per_s).at(0);
        Conversation talk("node:x?channels=" + std::to_string(channels) + "&rate=" + std::to_string(best.rate_hz) +
                              "&bits=" + std::to_string(best.bits),
                          patient, {.bits_per_s = speed});
        talk.run_until(10);
        const size_t before = talk.packets.size();
        EXPECT_LT(worst_backlog_s(talk, 40), 0.3) << channels;
        double bits = 0;
        for (const Packet& packet : std::span(talk.packets).subspan(before))
            bits += 10 * static_cast<double>(packet.bytes.size());
        EXPECT_NEAR(1.05 * bits / 30 / best.bits_per_s, 1, 0.08) << channels;
    }
}

TEST(SlowLink, ANodeRefusesMoreChannelsThanItHas) {
    Conversation talk("node:x?channels=9", "sim:normal?signal=sound");
    talk.run_until(1);
    EXPECT_THAT(talk.driver->report().refusal, testing::HasSubstr("channels, not 9"));
}

TEST(SlowLink, PackingIsOffByUnderAStepOfTheFramesOwnRange) {
    namespace wire = tactus_node;
    Random random(1);
    for (int trial = 0; trial < 2000; ++trial) {
        const wire::Format format{static_cast<uint8_t>(1 + random.below(16)),
                                  static_cast<uint8_t>(6 + random.below(3))};
        const uint8_t samples = format.samples_a_frame(static_cast<uint16_t>(1 + random.below(2000)));
        const double range = random.log_uniform(1, 65534);
        const double lowest = random.uniform(-32767, 32767 - range);
        std::vector<int16_t> counts(size_t{samples} * format.channels);
        for (int16_t& count : counts)
            count = random.chance(0.05) ? wire::lead_off : static_cast<int16_t>(lowest + random.uniform(0, range));

        wire::Frame frame(wire::packed_samples);
        format.add_body(frame, counts.data(), samples);
        ASSERT_EQ(frame.payload_size(), format.body_size(samples));
        ASSERT_LE(frame.payload_size() + wire::timed_samples_header_size, wire::longest_payload);
        const std::string body(frame.bytes() + wire::header_size,
                               frame.bytes() + wire::header_size + frame.payload_size());
        const std::vector<double> restored = packed_counts(body, format.channels);
        ASSERT_EQ(restored.size(), counts.size());
        for (size_t i = 0; i < counts.size(); ++i) {
            ASSERT_TRUE(counts[i] == wire::lead_off
                            ? std::isnan(restored[i])
                            : std::abs(restored[i] - counts[i]) <= 0.5 + 0.65 * range / (1 << format.bits))
                << trial;
        }
        EXPECT_TRUE(packed_counts(body.substr(0, body.size() - 1), format.channels).empty());
    }
}

}  // namespace
}  // namespace tactus::test
