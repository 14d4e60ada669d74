#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <numbers>

#include "core/record/formats.h"
#include "device/acquisition/device_store.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using std::numbers::pi;
using testing::HasSubstr;

class Reconstruct : public testing::Test {
protected:
    std::vector<double> run(const std::string& table, int order, double to_hz) {
        const Outcome outcome = cli({"reconstruct", folder.write("in.csv", "time_s,x\n" + table), folder / "out.csv",
                                     "--order", std::to_string(order), "--to-rate", std::to_string(to_hz)});
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return numbers(column(contents_of(folder / "out.csv"), "x"));
    }

    /// In percent, midway after the sample at 0.5 s, where the sine has this phase.
    double error(int order, int rate_hz, double hz, double phase) {
        const auto wave = [&](double time_s) { return std::sin(2 * pi * hz * (time_s - 0.5) + phase); };
        std::string table;
        for (int i = 0; i < rate_hz; ++i)
            table += fmt::format("{:.3f},{}\n", 1.0 * i / rate_hz, wave(1.0 * i / rate_hz));
        return 100 * std::abs(run(table, order, 2 * rate_hz).at(rate_hz + 1) - wave(0.5 + 0.5 / rate_hz));
    }

    double peak_error(int order, int rate_hz, double hz) {
        return error(order, rate_hz, hz, pi / 2 - pi * hz / rate_hz);
    }

    Folder folder;
};

TEST_F(Reconstruct, GivesThePapersErrorsOnSines) {
    constexpr std::array<std::array<double, 4>, 4> printed{{{58.779, 19.098, 30.902, 4.894},
                                                            {11.226, 19.098, 1.512, 4.894},
                                                            {5.203, 5.123, 1.294, 0.353},
                                                            {3.011, 5.123, 0.109, 0.353}}};
    for (int order = 0; order < 4; ++order) {
        EXPECT_NEAR(error(order, 100, 20, 0), printed[order][0], 0.001);
        EXPECT_NEAR(peak_error(order, 100, 20), printed[order][1], 0.001);
        EXPECT_NEAR(error(order, 100, 10, 0), printed[order][2], 0.001);
        EXPECT_NEAR(peak_error(order, 100, 10), printed[order][3], 0.001);
    }
    EXPECT_LT(peak_error(3, 100, 19.45), peak_error(0, 200, 19.45));
    EXPECT_GT(peak_error(3, 100, 19.55), peak_error(0, 200, 19.55));
}

TEST_F(Reconstruct, UsesUnevenTimesButNotTheRoundingOfEvenOnes) {
    const auto wave = [](double time_s) { return std::sin(2 * pi * 8 * time_s); };
    for (const bool is_uneven : {true, false}) {
        std::string table;
        for (int i = 0; i <= 720; ++i) {
            const double time_s = (i + (is_uneven ? 0.3 * std::sin(i * i) : 0)) / 360;
            table += fmt::format("{:.{}f},{}\n", time_s, is_uneven ? 7 : 3, wave(time_s));
        }
        const std::vector<double> out = run(table, 3, 1000);
        for (int i = 0; i < 1990; ++i) ASSERT_NEAR(out.at(i), wave(i / 1000.0), 2e-4) << is_uneven << " " << i;
    }
}

TEST_F(Reconstruct, WritesEachFormatAndExplainsWrongUse) {
    const std::string path = folder.write("in.csv", "time_s,II [mV]\n0,0\n0.01,1\n0.02,1\n0.03,0\n");
    for (const char* name : {"out.hea", "out.tactus"}) {
        ASSERT_EQ(cli({"reconstruct", path, folder / name, "--to-rate", "200"}).status, 0);
        EXPECT_NEAR(open_record(folder / name)->read_all(0).at(3), 1.125, 1e-6);
    }
    EXPECT_EQ(cli({"reconstruct", path, folder / "o.csv", "--order", "4", "--to-rate", "200"}).status, 2);
    EXPECT_THAT(cli({"reconstruct", path, path, "--to-rate", "200"}).err, HasSubstr("is the record being read"));
}

TEST(PlanCommand, ListsChoicesAndAppliesTheBest) {
    const Outcome outcome = cli({"plan", "--channels", "3", "--link", "4800", "--error", "5.123", "--signal-hz", "20",
                                 "--apply", "node:/dev/tty-planned"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const auto plan = nlohmann::json::parse(outcome.out);
    EXPECT_EQ(plan["lowest_rate_hz"]["3"], 100);
    const SourceSpec node = DeviceStore().devices().back().source;
    EXPECT_EQ(node.number("rate"), plan["choices"][0]["rate_hz"].get<double>());
    EXPECT_EQ(node.number("bits"), plan["choices"][0]["bits"].get<double>());
    EXPECT_THAT(cli({"plan", "--link", "300"}).err, HasSubstr("no rate fits"));
    EXPECT_EQ(cli({"plan", "--apply", "text:/dev/tty-planned"}).status, 2);
}

TEST(ExperimentCommand, GivesATableAndTheStrips) {
    const Folder folder;
    const Outcome outcome = cli({"experiment", "sim:brady", "--seconds", "10", "--strips", folder / "strips.csv"});
    EXPECT_EQ(numbers(column(outcome.out, "mean_error")).size(), 5U * 6) << outcome.err;
    EXPECT_EQ(column(contents_of(folder / "strips.csv"), "C7/T6").size(), 10000U);
    EXPECT_THAT(cli({"experiment", folder / "strips.csv", "--from", "11"}).err, HasSubstr("no signal in that stretch"));
}

}  // namespace
}  // namespace tactus::test
