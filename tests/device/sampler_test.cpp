#include "core/monitor/stream_monitor.h"
#include "core/sync/timeline.h"
#include "device/acquisition/calibration_run.h"
#include "device/acquisition/device_store.h"
#include "tests/support/collector.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

/// What a host makes of a device's first stream, each sample arriving `spacing_s` after the one before.
std::vector<Block> blocks_of(const Collector& host, int64_t capture_samples, double spacing_s) {
    Timeline timeline(1, host.rates_hz.at(0), capture_samples);
    std::vector<Block> blocks;
    double now_s = 0;
    for (const auto& frame : host.counts[0]) {
        timeline.add({frame.data(), 1});
        std::ranges::move(timeline.settle(now_s += spacing_s), std::back_inserter(blocks));
    }
    return blocks;
}

/// The monitor's heart rate for each whole capture; 0 for dashes.
std::vector<double> capture_rates(const std::string& mode, const std::string& signal, double replayed_s) {
    Conversation talk("pic6116:x?mode=" + mode, signal);
    talk.run_until(replayed_s);
    StreamMonitor monitor(talk.host.streams.at(0), {});
    std::vector<double> rates;
    for (const Block& block : blocks_of(talk.host, mode.starts_with("capture") ? 1024 : 512, 3)) {
        MonitorUpdate update;
        monitor.push(block, talk.host.rates_hz[0], update);
        if (block.ends_capture) rates.push_back(monitor.readings().heart_rate_bpm.value_or(0));
    }
    return rates;
}

std::unique_ptr<CalibrationRun> calibration_of(const std::string& device, const std::string& signal,
                                               int64_t capture_samples = 0) {
    Conversation talk(device, signal);
    talk.run_until(10);
    auto run = std::make_unique<CalibrationRun>(SourceSpec::parse(talk.device.source_at("x")));
    const auto stream = std::make_shared<StreamInfo>(
        StreamInfo{.channels = talk.host.streams.at(0), .capture_samples = capture_samples});
    for (const Block& block : blocks_of(talk.host, capture_samples, 1e-3))
        run->add({stream, talk.host.rates_hz[0], talk.host.rates_hz[0], {}, block});
    return run;
}

TEST(Sampler, ACaptureIsTimedByItsOwnRateHoweverSlowlyItComes) {
    for (const char* mode : {"capture", "averaged", "capture&signal=ecg"}) {
        const auto rates = capture_rates(mode, "sim:normal?breathing=0", 22);
        EXPECT_GE(rates.size(), 3U) << mode;
        EXPECT_THAT(rates, testing::Each(testing::DoubleNear(80, 1.5))) << mode;
    }
    EXPECT_THAT(capture_rates("capture", "sim:asystole", 22), testing::ElementsAre(0, 0, 0));
}

TEST(Sampler, NineInTenCapturesOfRealHeartSoundGiveTheRateWithin6) {
    NEEDS_DATA();
    for (const char* mode : {"capture", "averaged"}) {
        size_t captures = 0;
        size_t right = 0;
        for (const auto& [name, bpm] : {std::pair("sound1.wav", 70.7), {"sound3.wav", 56.1}, {"sound5.wav", 55.0}}) {
            for (const double rate : capture_rates(mode, "replay:" + data("heart-sound/") + name, 100)) {
                ++captures;
                right += std::abs(rate - bpm) <= 6;
            }
        }
        EXPECT_EQ(captures, 26U);
        EXPECT_GE(10 * right, 9 * captures) << mode << ": " << right;
    }
}

TEST(Calibration, ASampler2PercentFastIsFoundToWithinATenthOfAPercent) {
    for (const auto& [mode, samples] : {std::pair("binary", 0), {"capture", 1024}}) {
        for (const double fast : {2.0, -4.5, 0.3, 1.1, 7.7}) {
            const auto run = calibration_of("pic6116:x?mode=" + std::string(mode) + "&fast=" + std::to_string(fast),
                                            "sim:normal?signal=ticks&noise=0.03&rate=2000", samples);
            EXPECT_NEAR(*run->with_true_rate(1).number("fast"), fast, 0.1) << mode;
        }
    }
}

TEST(Calibration, GainAndZeroComeFromAPulse) {
    const SourceSpec found = calibration_of("chestbelt:x", "sim:normal?signal=pulse&noise=0.01")->with_gain(1);
    EXPECT_NEAR(*found.number("counts_per_mv"), 500, 5);
    EXPECT_NEAR(*found.number("zero"), 2048, 3);
}

TEST(Calibration, TheWrongSignalOrTooLittleIsRefused) {
    const auto averaged = calibration_of("pic6116:x?mode=averaged", "sim:normal?signal=ticks", 512);
    EXPECT_THAT(refusal([&] { averaged->with_true_rate(1); }), HasSubstr("full capture"));
    EXPECT_THAT(refusal([] { calibration_of("chestbelt:x", "sim:normal")->with_gain(1); }),
                HasSubstr("no square pulse"));
    for (const char* signal : {"sim:asystole?noise=0.1", "sim:asystole?hum=1", "sim:af"}) {
        EXPECT_THAT(refusal([&] { calibration_of("chestbelt:x", signal)->with_true_rate(1); }), HasSubstr("nothing"))
            << signal;
    }
}

TEST(DeviceStore, ADeviceKeepsItsNameAndCalibration) {
    const Folder folder;
    const DeviceStore store(folder / "new/devices.json");
    store.remember({"Ana's \"belt\"", SourceSpec::parse("pic6116:/dev/ttyS0?mode=binary&fast=2")});
    store.remember({"Other", SourceSpec::parse("node:ble/aa-bb-cc-00-11-22")});
    store.set_screen_factor(1.1);
    EXPECT_EQ(store.resolve("ana's \"BELT\"").text(), "pic6116:/dev/ttyS0?mode=binary&fast=2");
    EXPECT_EQ(store.resolve("pic6116:/dev/ttyS0?mode=capture").text(), "pic6116:/dev/ttyS0?mode=capture&fast=2");
    EXPECT_EQ(store.resolve("pic6116:/dev/ttyS0?fast=0").text(), "pic6116:/dev/ttyS0");
    EXPECT_EQ(store.resolve("pic6116:/dev/ttyS1").text(), "pic6116:/dev/ttyS1");
    EXPECT_THAT(refusal([&] { store.remember({"other", SourceSpec::parse("text:x")}); }), HasSubstr("already called"));
    store.forget(SourceSpec::parse("node:BLE/AA:BB:CC:00:11:22"));
    EXPECT_EQ(store.devices().size(), 1U);
    EXPECT_EQ(store.screen_factor(), 1.1);
}

TEST(DeviceStore, WhatItCannotReadIsNeverLost) {
    const Folder folder;
    const std::string damaged = folder.write("damaged.json", "{\n\"devices\": [oops");
    EXPECT_THAT(refusal([&] { DeviceStore(damaged).set_screen_factor(1); }), HasSubstr("damaged.json, line 2"));
    EXPECT_THAT(contents_of(damaged), HasSubstr("oops"));

    const std::string later = folder.write("later.json", R"({"devices": [{"name": "New", "source": "future:x"}]})");
    DeviceStore(later).remember({"Old", SourceSpec::parse("text:x")});
    EXPECT_THAT(contents_of(later), HasSubstr("future:x"));
}

}  // namespace
}  // namespace tactus::test
