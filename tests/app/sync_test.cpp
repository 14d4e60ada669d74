#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/record/formats.h"
#include "device/acquisition/device_store.h"
#include "tests/support/clock_world.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

TEST(SyncCommand, GivesARowAPollAndTheLog) {
    constexpr double epoch_us = 1.7e15;
    const Folder folder;
    const auto exchanges = ClockWorld{.fast_by = 1e-4}.ask_between(0, 200);
    std::string table = "Received_us;SENT_US;node_ticks\r\n";
    for (const auto& [poll, began_s] : exchanges) {
        table += fmt::format("{:.0f};{:.0f};{}\r\n", epoch_us + 1e6 * poll.received_s, epoch_us + 1e6 * *poll.sent_s,
                             poll.ticks);
    }
    const std::string path = folder.write("polls.csv", table + ";1700000300000000;\r\n");
    for (const auto& [method, limit_us] : {std::pair("envelope", 1000), {"regulator", 6000}, {"averaging", 12000}}) {
        const Outcome outcome =
            cli({"sync", path, "--tick-us", "4000", "--method", method, "--log", folder / "log.bin"});
        std::vector<std::string> cells = column(outcome.out, "hub_us");
        ASSERT_EQ(cells.size(), exchanges.size() + 1) << outcome.err;
        EXPECT_EQ(cells.back(), "");
        EXPECT_NEAR(std::stod(cells[exchanges.size() - 1]), epoch_us + 1e6 * exchanges.back().tick_began_s, limit_us);
    }
    const auto times = column(cli({"sync", folder / "log.bin"}).out, "time_utc");
    ASSERT_EQ(times.size(), 10U);
    EXPECT_THAT(times[0], HasSubstr("2023-11-14 22:13:20"));
}

TEST(SyncCommand, ExplainsBadInput) {
    const Folder folder;
    const std::string path = folder.write("p.csv", "sent_us,node_ticks,received_us\n0,1,10\n250000,2.5,250010\n");
    EXPECT_EQ(cli({"sync", path}).status, 2);
    EXPECT_THAT(cli({"sync", path, "--tick-us", "4000"}).err, HasSubstr("p.csv: line 3: node_ticks"));
    const Outcome other = cli({"sync", folder.write("q.csv", "sent_us,ticks,received_us\n0,1,10\n"), "--tick-us", "1"});
    EXPECT_EQ(other.status, 1);
    EXPECT_THAT(other.err, HasSubstr("q.csv: no column 'node_ticks'"));
}

TEST(LagCommand, FindsAndStoresTheLagOfALopsidedLink) {
    const Folder folder;
    Program even({"emulate", "node?fast=1", "--lead", "II", "--turn-every", "3"});
    Program lopsided({"emulate", "node?fast=-1", "--lead", "II", "--turn-every", "3", "--return-delay", "0.08"});
    const std::string late = "node:" + lopsided.read_line();
    const std::string path = folder / "r.tactus";
    ASSERT_EQ(cli({"record", "--source", "node:" + even.read_line(), "--source", late, "--seconds", "9", "--out", path})
                  .status,
              0);

    // The lag is in a table's own samples, and a copy of the recording keeps its clocks.
    for (const char* name : {"table.csv", "copy.tactus"}) {
        ASSERT_EQ(cli({"convert", path, folder / name}).status, 0);
        const Outcome outcome = cli({"lag", folder / name});
        ASSERT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_NEAR(nlohmann::json::parse(outcome.out)["nodes"][1]["lag_ms"].get<double>(), 40, 4) << name;
    }
    EXPECT_GT(column(cli({"sync", folder / "copy.tactus", "--clock", "1"}).out, "hub_us").size(), 20U);
    const std::vector<double> kept = open_record(path)->read_all(0);
    const std::vector<double> tabled = open_record(folder / "table.csv")->read_all(0);
    EXPECT_TRUE(std::equal(kept.begin() + 100, kept.end(), tabled.begin() + 100)) << "the first clock is not resampled";

    ASSERT_EQ(cli({"lag", path, "--store"}).status, 0);
    EXPECT_NEAR(DeviceStore().resolve(late).number("lag").value(), 40, 4);
    EXPECT_THAT(cli({"lag", folder.write("ecg.csv", "time,II\n0,1\n0.004,2\n")}).err, HasSubstr("has 0 gyroscopes"));
}

}  // namespace
}  // namespace tactus::test
