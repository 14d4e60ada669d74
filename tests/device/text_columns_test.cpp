#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/collector.h"
#include "tests/support/signals.h"

/// What sketches print besides their samples.
namespace tactus::test {
namespace {

using testing::ElementsAre;

std::vector<std::string> names_in(const Collector& host, size_t stream = 0) {
    std::vector<std::string> names;
    for (const Channel& channel : host.streams.at(stream)) names.push_back(channel.name);
    return names;
}

int count_at(int line) {
    static const std::vector<double> ecg = simulate({.rate_hz = 250}, 8).leads[0];
    return static_cast<int>(512 + 200 * ecg.at(line));
}

/// At 250 lines a second. An empty line was lost.
Collector printed(const std::string& opening, const std::function<std::string(int)>& line,
                  const std::string& source = "text:x") {
    Collector host;
    const auto driver = driver_for(source);
    driver->receive(0, opening, host);
    for (int i = 0; i < 1500; ++i) {
        host.advance(*driver, i / 250.0);
        driver->receive(0, line(i) + "\r\n", host);
    }
    driver->disconnect(host);
    return host;
}

Frames counts_but(const std::vector<int>& lost_lines = {}) {
    Frames frames;
    for (int i = 0; i < 1500; ++i) frames.push_back({std::ranges::count(lost_lines, i) > 0 ? lost : count_at(i)});
    return frames;
}

TEST(TextHeader, ABootMessageNamesNoChannel) {
    for (const char* message :
         {"AD8232 ready", "Starting...", "Initializing", "Hello, world", "ECG Monitor", "setup done", "Heart Sensor",
          "Booting", "OK", "ets Jun  8 2016 00:22:57\r\nentry 0x400805f0", "MAX30003 v1.2", "Rate: 250"}) {
        EXPECT_THAT(names_in(decode("text:x", std::string(message) + "\r\n5\r\n3\r\n")), ElementsAre("ECG")) << message;
        const Collector two = decode("text:x", std::string(message) + "\r\n5 6\r\n3 2\r\n");
        EXPECT_THAT(names_in(two), ElementsAre("ECG1", "ECG2")) << message;
    }
    EXPECT_EQ(decode("text:x", "Rate: 250\nGain: 100\n5\n3\n").frames(), (Frames{{5}, {3}}));
}

TEST(TextHeader, AHeaderDoesAlsoBetweenMessages) {
    for (const auto& [header, second] : {std::pair("I II", "II"),
                                         {"raw filtered", "filtered"},
                                         {"ECG\tPleth", "Pleth"},
                                         {"Left arm,Right arm", "Right arm"},
                                         {"Foo: Bar:", "Bar"},
                                         {"ECG Resp", "Resp"}}) {
        EXPECT_EQ(names_in(decode("text:x", fmt::format("Sensor ready\n{}\nStarting...\n5 6\n3 2\n", header))).at(1),
                  second);
    }
}

TEST(TextClock, IsNoChannelWhateverItCountsAndWhereverItStands) {
    const std::vector<std::function<std::string(int)>> sketches{
        [](int i) { return fmt::format("{},{}", 1500 + 4 * i, count_at(i)); },
        [](int i) { return fmt::format("{},{}", 7 + i * 413 / 100, count_at(i)); },
        [](int i) { return fmt::format("{} {}", count_at(i), 4000 * i + 4 * (i * 7 % 9)); },
        [](int i) { return fmt::format("{:.3f}\t{}", 0.004 * i, count_at(i)); },
        [](int i) { return fmt::format("{},{}", (200 + i) % 256, count_at(i)); },
        [](int i) { return fmt::format("{},{}", i / 3, count_at(i)); },
        [](int i) { return fmt::format("{},{},{}", i, 4 * i, count_at(i)); }};
    for (const auto& sketch : sketches) {
        const Collector host = printed("", sketch);
        EXPECT_EQ(host.counts, std::vector<Frames>(1, counts_but())) << sketch(9);
        EXPECT_THAT(names_in(host), ElementsAre("ECG")) << sketch(9);
    }
    EXPECT_THAT(names_in(printed("millis,value\n", sketches[0])), ElementsAre("value"));
    EXPECT_THAT(names_in(printed("", sketches[0], "text:x?all=on")), ElementsAre("ECG1", "ECG2"));
}

TEST(TextClock, ShowsLostLinesButNotADamagedDigitOrALateLine) {
    const std::vector<int> lost_lines{40, 400, 700, 701, 702};
    const Collector host = printed("", [&](int i) {
        const int error = i == 900 ? 700 : i == 1000 ? -3000 : i == 1100 ? 6 : i == 1101 ? 3 : 0;
        return std::ranges::count(lost_lines, i) > 0 ? "" : fmt::format("{},{}", 4 * i + error, count_at(i));
    });
    EXPECT_EQ(host.frames(), counts_but(lost_lines));
}

TEST(TextClock, SignalsAndTestPatternsAreKept) {
    EXPECT_EQ(
        printed("", [](int i) { return fmt::format("{},{}", count_at(i), count_at(i + 9)); }).frames().at(0).size(),
        2U);
    EXPECT_EQ(printed("", [](int i) { return fmt::format("{},{}", i, 2 * i); }).frames().at(7),
              (std::vector{7.0, 14.0}));
    EXPECT_EQ(printed("", [](int i) { return fmt::format("{}", i); }).frames().size(), 1500U);
    EXPECT_EQ(printed("", [](int i) { return fmt::format("0,{}", count_at(i)); }).frames().at(0).size(), 2U);
}

TEST(TextClock, ABreathThatBeganByRisingGetsAStreamOfItsOwn) {
    const Collector host = printed(
        "resp,ecg\n", [](int i) { return fmt::format("{:.0f},{}", 400 * std::sin((i - 60) / 200.0), count_at(i)); });
    EXPECT_EQ(host.frames(), counts_but());
    EXPECT_EQ(host.streams.at(1).at(0).kind(), ChannelKind::breathing);
    EXPECT_GT(host.counts.at(1).size(), 1000U);
}

}  // namespace
}  // namespace tactus::test
