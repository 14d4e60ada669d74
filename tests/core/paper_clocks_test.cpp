#include "core/record/log_file.h"
#include "core/record/poll_file.h"
#include "core/record/text/table.h"
#include "core/sync/clock_history.h"
#include "tests/support/files.h"
#include "tests/support/hex.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

/// A poll with this offset in its middle.
Bounds poll_at(double node_s, double offset_s, double out_s = 0.015, double back_s = 0.015) {
    return {node_s, offset_s - out_s, offset_s + back_s};
}

Regulator settled_at_zero(double ki) {
    Regulator regulator(ki);
    for (int i = 0; i <= 10; ++i) regulator.add(poll_at(0.25 * i, 0));
    return regulator;
}

TEST(Regulator, StartsFromTheMeanOfTheFirstTenThatItAccepts) {
    Regulator regulator;
    EXPECT_FALSE(regulator.add(poll_at(0, 5.02)));
    for (int i = 1; i <= 10; ++i) {
        EXPECT_FALSE(regulator.line());
        EXPECT_TRUE(regulator.add(poll_at(0.25 * i, 5 + 0.001 * i)));
    }
    EXPECT_DOUBLE_EQ(regulator.line().value().offset_s, 5.0055);
}

TEST(Regulator, RejectsADelayedRequestAndTheNextButNotADelayedAnswer) {
    Regulator regulator = settled_at_zero(1.0 / 64);
    EXPECT_FALSE(regulator.add(poll_at(3, 0, 0.041)));
    EXPECT_FALSE(regulator.add(poll_at(3.25, 0)));
    EXPECT_EQ(regulator.line().value().offset_s, 0);
    EXPECT_TRUE(regulator.add(poll_at(3.5, 0, 0.015, 0.5)));
    EXPECT_DOUBLE_EQ(regulator.line().value().offset_s, 0.001171) << "75 ms / 64, in whole microseconds";
}

TEST(Regulator, LagsByDriftTimesPollPeriodOverKi) {
    for (const double ki : {0.01, 0.1}) {
        Regulator regulator = settled_at_zero(ki);
        for (int i = 11; i < 2000; ++i) regulator.add(poll_at(0.25 * i, 100e-6 * 0.25 * i));
        EXPECT_NEAR(100e-6 * 500 - regulator.line().value().offset_s, 100e-6 * 0.25 / ki, 2e-6);
        EXPECT_NEAR(regulator.drift(), 100e-6, 1e-6);
    }
}

TEST(Regulator, StartsOverAfterFortyClampedErrors) {
    Regulator regulator = settled_at_zero(1.0 / 64);
    for (int i = 0; i <= 40; ++i) regulator.add(poll_at(3 + 0.25 * i, 1));
    EXPECT_TRUE(regulator.line());
    regulator.add(poll_at(14, 1));
    EXPECT_FALSE(regulator.line());
}

TEST(Regulator, SaysWhatTheOriginalLoggedOnARealBelt) {
    NEEDS_DATA();
    const std::string path = data("clock/belt-a.csv");
    const PollFile file = read_poll_file(path);
    const std::vector<double> logged_us = text::parse_table(contents_of(path), path).columns.at(3);
    NodeClock clock({.scale = {0.004}, .method = SyncMethod::regulator});
    for (size_t i = 0; i < file.rows.size(); ++i) {
        const double hub_us = file.origin_us + 1e6 * clock.add(file.poll(file.rows[i]).value()).host_s();

        // The original counts whole milliseconds, and means the middle of a tick.
        ASSERT_TRUE(i < 240 || std::abs(hub_us + 2000 - logged_us[i]) < 3000) << i << ": " << hub_us - logged_us[i];
    }
}

/// Average, difference, and time of day: the listing in the EvtHRMOffset note.
const std::string printed_log =
    hex("00 30 97 18 00 00 00 00 03 01 14 11 01 39 01 08 00 30 97 1F 00 00 00 07 03 01 14 11 01 40 00 07 "
        "00 30 97 0F FF FF FF F0 03 01 14 11 01 40 02 08 00 30 97 0A FF FF FF FB 03 01 14 11 01 40 06 07 "
        "00 30 97 05 FF FF FF FB 03 01 14 11 01 40 14 08 00 30 97 03 FF FF FF FE 03 01 14 11 01 42 05 07 "
        "00 30 97 16 00 00 00 13 03 01 14 11 01 45 00 07 00 30 97 2C 00 00 00 16 03 01 14 11 01 49 06 07 "
        "00 30 97 5B 00 00 00 2F 03 01 14 11 01 57 14 07 00 30 97 B8 00 00 00 5D 03 01 14 11 02 15 00 07 "
        "00 30 98 70 00 00 00 B8 03 01 14 11 03 32 08 07 00 30 9B 52 00 00 02 E2 03 01 14 11 04 40 12 07 "
        "00 30 9E 35 00 00 02 E3 03 01 14 11 05 49 02 07 00 30 A1 15 00 00 02 E0 03 01 14 11 06 57 06 07 "
        "00 30 A3 F8 00 00 02 E3 03 01 14 11 08 05 11 07 00 30 A6 DA 00 00 02 E2 03 01 14 11 09 14 00 07 "
        "00 30 A9 BA 00 00 02 E0 03 01 14 11 10 22 05 08");

TEST(Averaging, RebuildsThePapersSeventeenEntries) {
    const std::vector<LogEntry> printed = decode_log(printed_log, "paper");
    ASSERT_EQ(printed.size(), 17U);
    EXPECT_EQ(utc_text(printed[1].utc_s), "2003-01-14 11:01:40.000");
    EXPECT_NEAR(drifts_ppm(printed)[11].value(), 10.8, 0.05);

    // The paper gives no raw offsets. These are constant from one entry to the next, and have its averages.
    OffsetLogger logger;
    int64_t cycles = 0;
    for (size_t i = 0; i < printed.size(); ++i) {
        const bool overlaps = i > 0 && i < Averaging::short_averages;
        const int64_t offset_us =
            printed[i].average_us + (overlaps ? printed[i].average_us - printed[i - 1].average_us : 0);
        for (const int64_t end = i == 0 ? 1 : overlaps ? 2 * cycles : cycles + 1024; cycles < end; ++cycles) {
            EXPECT_EQ(logger.entries().size(), i);
            logger.add({.bounds = poll_at(static_cast<double>(cycles) / 15, 1e-6 * static_cast<double>(offset_us))},
                       printed[i].utc_s);
        }
    }
    std::vector<LogEntry> rebuilt = logger.entries();
    for (size_t i = 0; i < rebuilt.size(); ++i) rebuilt[i].spare = printed.at(i).spare;
    EXPECT_EQ(encode_log(rebuilt), printed_log);
}

TEST(Averaging, ExtrapolatesASteadyDriftWithoutLag) {
    Averaging averaging;
    for (int cycle = 1; cycle < 5000; ++cycle) {
        const double time_s = cycle / 15.0;
        averaging.add(poll_at(time_s, 3 + 1e-3 * time_s));
        ASSERT_TRUE(cycle < 2 || std::abs(averaging.line().value().offset_s - 3 - 1e-3 * time_s) < 40e-6) << cycle;
    }
    EXPECT_NEAR(averaging.drift(), 1e-3, 1e-6);
}

TEST(OffsetLog, SurvivesAFileAndRefusesADamagedOne) {
    const Folder folder;
    const std::vector<LogEntry> log = decode_log(printed_log, "paper");
    write_log(log, folder / "log.BIN");
    EXPECT_EQ(read_log(folder / "log.BIN"), log);
    write_log(log, folder / "log.csv");
    EXPECT_THAT(contents_of(folder / "log.csv"), HasSubstr("\n2003-01-14 11:04:40.800,3185490,738,10.8\n"));

    EXPECT_THAT(refusal([] { decode_log(printed_log.substr(0, 40), "a.bin"); }), HasSubstr("a.bin: 40 bytes"));
    std::string damaged = printed_log;
    damaged[16 + 9] = 0x13;
    EXPECT_THAT(refusal([&] { decode_log(damaged, "a.bin"); }), HasSubstr("a.bin: entry 2"));
}

}  // namespace
}  // namespace tactus::test
