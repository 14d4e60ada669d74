#include <fmt/core.h>

#include "core/analysis/strap_beats.h"
#include "core/base/random.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Tables : public testing::Test {
protected:
    std::unique_ptr<Record> open(const std::string& text, const OpenOptions& options = {}) const {
        return open_record(folder.write("table.csv", text), options);
    }

    static std::string rows(int count, const std::function<std::string(int)>& row) {
        std::string text;
        for (int i = 0; i < count; ++i) text += row(i) + '\n';
        return text;
    }

    /// Lead II in counts.
    int count(int row) const { return 512 + static_cast<int>(200 * ecg.leads[0][row % ecg.leads[0].size()]); }

    static std::vector<std::string> guesses(const Record& record) {
        std::vector<std::string> all;
        for (const Guess& guess : record.info().guesses) all.push_back(guess.what + '=' + guess.value);
        return all;
    }

    static std::vector<ChannelKind> kinds(const Record& record) {
        std::vector<ChannelKind> all;
        for (const Channel& channel : record.info().channels) all.push_back(channel.kind());
        return all;
    }

    static std::string clock(double seconds) {
        const auto ms = std::llround(1000 * seconds) % 86'400'000;
        return fmt::format("{:02}:{:02}:{:02}.{:03}", ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60, ms % 1000);
    }

    Folder folder;
    Ecg ecg = simulate({.rate_hz = 250}, 30);
};

TEST_F(Tables, TimesThatAHostStampedGiveTheRateAndOnlyTheGapThatThereIs) {
    Random random(7);
    for (int trial = 0; trial < 40; ++trial) {
        const double rate_hz = 100 + 900 * random.uniform(0, 1);
        const double burst_s = 0.01 + 0.2 * random.uniform(0, 1);
        const bool has_gap = trial % 2 == 1;
        const int samples = static_cast<int>(30 * rate_hz);
        const auto record = open("time,ecg\n" + rows(samples, [&](int i) {
                                     const double true_s = i / rate_hz + (has_gap && i > samples / 2 ? 4 : 0);
                                     return fmt::format("{:.3f},{}", std::ceil(true_s / burst_s) * burst_s, count(i));
                                 }));
        SCOPED_TRACE(fmt::format("{} Hz in bursts of {} s", rate_hz, burst_s));
        EXPECT_NEAR(record->info().channels[0].rate_hz, rate_hz, rate_hz / 200);
        const std::vector<TimeSpan> gaps = find_gaps(*record);
        ASSERT_EQ(gaps.size(), has_gap ? 1 : 0);
        if (has_gap) {
            EXPECT_NEAR(gaps[0].end_s - gaps[0].start_s, 4, burst_s);
        }
    }
}

TEST_F(Tables, MidnightIsNoGapAndADayThatIsJumpedIsOne) {
    const auto past_midnight =
        open(rows(1000, [&](int i) { return fmt::format("{},{}", clock(86398 + i / 250.0), count(i)); }));
    EXPECT_EQ(past_midnight->info().duration_s(), 4);
    for (const auto& [first, second] : {std::pair("2024-01-31 ", "2024-02-01 "),
                                        {"2024-01-31T", "2024-02-01T"},
                                        {"31.01.2024 ", "01.02.2024 "},
                                        {"01/31/2024 ", "02/01/2024 "},
                                        {"31/01/2024 ", "01/02/2024 "},
                                        {"31 Jan 2024 ", "1 Feb 2024 "},
                                        {"2024-01-31,", "2024-02-01,"}}) {
        const auto record = open(rows(1000, [&](int i) {
            return fmt::format("{}{},{}", i < 500 ? first : second, clock(36000 + i / 250.0), count(i));
        }));
        EXPECT_NEAR(record->info().duration_s(), 86404, 0.01) << first;
        ASSERT_TRUE(record->info().start) << first;
        EXPECT_EQ(record->info().start->parts().day, 31) << first;
        EXPECT_EQ(record->info().start->parts().hour, 10) << first;
    }
}

TEST_F(Tables, AMarkBeforeThreeDigitsIsForThousandsOnlyWhereTheOtherCellsSaySo) {
    for (const auto& [text, value] : {std::pair("t,x\n0.004,\"1,234\"\n0.008,\"1,240\"\n", 1234.0),
                                      {"t;x\n0,004;1.234\n0,008;1.240\n", 1234},
                                      {"t;x\n4;1.234\n8;998\n", 1234},
                                      {"t;x\n4;1\u00a0234,5\n8;998\n", 1234.5},
                                      {"t;x\n4;1.234.000\n8;998\n", 1234000},
                                      {"t;x\n0,004;1,234\n0,008;1,240\n", 1.234},
                                      {"t;x\n4;1.234\n8;1\n", 1.234},
                                      {"t;x\n4;1.234\n8;998\n12;0.5\n", 1.234}})
        EXPECT_EQ(open(text)->read_all(0)[0], value) << text;
}

TEST_F(Tables, ALoneColumnMayHaveDecimalCommas) {
    EXPECT_THAT(open("0,5\n-0,25\n1\n0,125\n", {250})->read_all(0), ElementsAre(0.5, -0.25, 1, 0.125));
    EXPECT_THAT(open("ECG\n0,5\n1,25\n0,75\n", {250})->read_all(0), ElementsAre(0.5, 1.25, 0.75));
    EXPECT_THAT(open("My leads\n512,498\n500,497\n507,499\n", {250})->read_all(1), ElementsAre(498, 497, 499));
}

TEST_F(Tables, TitlesKeepTheirUnitsInOtherSpellings) {
    for (const char* titles : {"\"# Format: t(s)\",\"x(V)\"\n# remark\n", "# Format: t(s),x(V),\n# remark\n",
                               "t（s）,x（V）\n", "t,x\u00a0[V]\n-,-\n"})
        EXPECT_EQ(open(titles + std::string("0,1\n0.004,2\n0.008,3\n"))->info().channels.at(0).unit, "V") << titles;
    EXPECT_THAT(refusal([&] { open("t,x\nabout 0,1\n0.004,2\n0.008,3\n"); }), HasSubstr("line 2, column 1"));
}

TEST_F(Tables, BracketsHoldAUnitALeadOrNeither) {
    for (const auto& [title, name, unit] : {std::tuple("ECG (raw)", "ECG", "counts"),
                                            {"ECG (Lead II)", "ECG (Lead II)", "counts"},
                                            {"ECG (millivolts)", "ECG", "mV"},
                                            {"ecg in uV", "ecg", "uV"}}) {
        const auto record = open(fmt::format("Zeit,{}\n", title) +
                                 rows(100, [&](int i) { return fmt::format("{},{}", i / 250.0, count(i)); }));
        EXPECT_EQ(record->info().channels.at(0).name, name);
        EXPECT_EQ(record->info().channels[0].unit, unit);
        EXPECT_THAT(kinds(*record), ElementsAre(ChannelKind::ecg));
    }
}

TEST_F(Tables, ContentTellsAnEcgFromACounterASwitchAndAPulse) {
    const std::string text = "a,b,c,d,e\n" + rows(7500, [&](int i) {
                                 return fmt::format("{},{},{:.1f},{},{}", i % 256, i / 900 % 2,
                                                    100 * std::sin(i / 30.0), count(i), count(i) / 20 + i * 7919 % 3);
                             });
    const auto record = open(text, {250});
    EXPECT_THAT(guesses(*record), Contains("layout=a left out"));
    EXPECT_THAT(kinds(*record),
                ElementsAre(ChannelKind::other, ChannelKind::other, ChannelKind::ecg, ChannelKind::ecg));

    const auto told = open(text, {.rate_hz = 250, .units = {{"d", "uV"}}, .kinds = {{"c", ChannelKind::pulse}}});
    EXPECT_EQ(kinds(*told)[1], ChannelKind::pulse);
    EXPECT_EQ(told->info().channels[2].unit, "uV");
    EXPECT_THAT(refusal([&] { open(text, {.rate_hz = 250, .kinds = {{"z", ChannelKind::ecg}}}); }), HasSubstr("'z'"));
}

TEST_F(Tables, ASleepStudysUnnamedEcgIsFoundAmongItsBrainWaves) {
    Random random(3);
    const auto record =
        open("Fp1,C3-A2,X1,X2\n" + rows(7500,
                                        [&](int i) {
                                            return fmt::format("{:.2f},{:.2f},{:.2f},{}", random.normal(),
                                                               random.normal(), random.normal(), count(i));
                                        }),
             {250});
    EXPECT_THAT(ecg_channels(record->info().channels), ElementsAre(3));
}

TEST_F(Tables, TheUserNamesTheTimeColumnAndItsUnit) {
    const std::string text =
        "time,tick,ecg\n" + rows(500, [&](int i) { return fmt::format("{},{},{}", i / 100.0, 4 * i, count(i)); });
    EXPECT_EQ(open(text)->info().channels.back().rate_hz, 100);
    for (const char* column : {"TICK", "2"})
        EXPECT_EQ(open(text, {.time_column = column, .time_unit = "ms"})->info().channels.at(0).rate_hz, 250);
    EXPECT_THAT(refusal([&] { open(text, {.time_column = "none"}); }), HasSubstr("--rate"));
    EXPECT_THAT(refusal([&] { open(text, {.time_column = "when"}); }),
                HasSubstr("no column 'when'; it has time, tick, ecg"));
}

TEST_F(Tables, ACleanTableHasNoGuesses) {
    EXPECT_THAT(guesses(*open("time_s,II [mV]\n" +
                              rows(500, [&](int i) { return fmt::format("{},{}", i / 250.0, count(i)); }))),
                IsEmpty());
}

TEST_F(Tables, ListsOfIntervalsAndOfBeatTimesAreTheSameBeats) {
    Random random(5);
    std::vector<int> ms;
    std::vector<int> times_ms{0};
    for (int i = 0; i < 300; ++i) {
        ms.push_back(i % 25 == 10 ? 500 : i % 25 == 11 ? 1100 : 780 + static_cast<int>(40 * random.uniform(0, 1)));
        times_ms.push_back(times_ms.back() + ms.back());
    }
    for (const std::string& text :
         {rows(300, [&](int i) { return std::to_string(ms[i]); }),
          rows(300, [&](int i) { return fmt::format("{:.3f}", ms[i] / 1000.0); }),
          "RR (s)\n" + rows(300, [&](int i) { return fmt::format("{},{:03}", ms[i] / 1000, ms[i] % 1000); }),
          rows(300, [&](int i) { return fmt::format("{:.3f}\t{:.3f}", times_ms[i + 1] / 1000.0, ms[i] / 1000.0); }),
          "Phone timestamp;RR-interval [ms]\n" +
              rows(300,
                   [&](int i) {
                       return fmt::format("2024-01-15T{};{}", clock(36000.3 + times_ms[i + 1] / 1000.0), ms[i]);
                   }),
          rows(301, [&](int i) { return fmt::format("{:.3f}", times_ms[i] / 1000.0); }),
          rows(301, [&](int i) { return std::to_string(times_ms[i]); })}) {
        SCOPED_TRACE(text.substr(0, 50));
        const auto record = open(text);
        const std::optional<size_t> channel = strap_channel(record->info());
        ASSERT_TRUE(channel);
        const std::vector<Beat> beats = strap_beats(*record, *channel);
        ASSERT_EQ(beats.size(), times_ms.size());
        for (size_t i = 0; i < beats.size(); ++i) ASSERT_NEAR(beats[i].time_s, times_ms[i] / 1000.0, 1e-6);
    }
}

TEST_F(Tables, CountsInTheRangeOfIntervalsAreStillASignal) {
    Random random(2);
    for (const double noise : {0.0, 4.0}) {
        EXPECT_THAT(
            refusal([&] {
                open(rows(5000, [&](int i) { return fmt::format("{:.0f}", count(i) + noise * random.normal()); }));
            }),
            HasSubstr("--rate"));
        EXPECT_THAT(refusal([&] {
                        open(rows(5000, [&](int i) {
                            return fmt::format("{:.0f}", 600 + 100 * std::sin(i / 20.0) + noise * random.normal());
                        }));
                    }),
                    HasSubstr("--rate"));
    }
}

}  // namespace
}  // namespace tactus::test
