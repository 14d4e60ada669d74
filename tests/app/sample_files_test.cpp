#include <nlohmann/json.hpp>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/formats.h"
#include "core/record/text/lines.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;
using Row = std::vector<std::string>;

std::vector<Row> rows_of(const std::string& path) {
    const std::string table = contents_of(path);
    std::vector<Row> rows;
    std::vector<std::string_view> cells;
    for (const std::string_view line : split_words(table, "\r\n")) {
        text::split_cells(line, ',', cells);
        rows.emplace_back(cells.begin(), cells.end());
    }
    rows.erase(rows.begin());
    return rows;
}

json printed(const std::vector<std::string>& arguments) {
    const Outcome outcome = cli(arguments);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return json::parse(outcome.out);
}

TEST(SampleFiles, EachKindOfTableGivesItsRateAndHeartRate) {
    NEEDS_DATA();
    const std::vector<Row> rows = rows_of(data("../cases/files/expected.csv"));
    ASSERT_GE(rows.size(), 19);
    for (const Row& row : rows) {
        SCOPED_TRACE(row[0]);
        const std::string path = data("../cases/files/") + row[0];
        const json info = printed({"info", path});
        EXPECT_NEAR(info["channels"][0]["rate_hz"], std::stod(row[1]), std::stod(row[1]) / 100);
        EXPECT_EQ(info["gaps"].size(), 0);
        EXPECT_THAT(cli({"events", path}).out, Not(testing::ContainsRegex(",v[tf]\n")));
        if (row[2].empty()) continue;

        // The listed rate of this file leaves out two beats that artefacts cover. The 17 intervals before give 60.2.
        const double bpm = row[0] == "numbered-titles.csv" ? 60.2 : std::stod(row[2]);
        EXPECT_NEAR(printed({"analyze", path})["heart_rate_bpm"], bpm, 2);
    }
}

TEST(SampleFiles, EachFormatGivesTheValuesThatOtherReadersGive) {
    NEEDS_DATA();
    const std::vector<Row> rows = rows_of(data("files/formats/expected.csv"));
    ASSERT_GE(rows.size(), 100);
    for (const Row& row : rows) {
        SCOPED_TRACE(row[0] + ", channel " + row[1]);
        const std::string path = data("files/formats/") + row[0];
        std::unique_ptr<Record> record;
        try {
            record = open_record(path);
        } catch (const UnknownRate&) {
            EXPECT_EQ(row[0], "mat5-matrix.mat");
            record = open_record(path, {std::stod(row[3])});
        }
        const size_t index = std::stoul(row[1]);
        const Channel& channel = record->info().channels.at(index);
        if (!row[2].empty()) {
            EXPECT_EQ(lowercase(channel.name), lowercase(row[2]));
        }
        EXPECT_NEAR(channel.rate_hz, std::stod(row[3]), 0.01);
        std::vector<double> values = record->read_all(index);
        EXPECT_EQ(values.size(), std::stoul(row[4]));
        std::erase_if(values, [](double value) { return std::isnan(value); });
        const double factor = row[5] == "mV" ? millivolts_per_unit(channel).value_or(NAN) : 1;
        const double tolerance = 1e-6 * (std::stod(row[7]) - std::stod(row[6]) + std::abs(std::stod(row[7])));
        EXPECT_NEAR(factor * std::ranges::min(values), std::stod(row[6]), tolerance);
        EXPECT_NEAR(factor * std::ranges::max(values), std::stod(row[7]), tolerance);
        EXPECT_NEAR(factor * mean(values), std::stod(row[8]), tolerance);
    }
}

TEST(SampleFiles, ListsOfIntervalsKeepEachOneThroughAnExport) {
    NEEDS_DATA();
    const Folder folder;
    const std::vector<Row> rows = rows_of(data("files/formats/rr.csv"));
    ASSERT_EQ(rows.size(), 3);
    for (const Row& row : rows) {
        const std::string path = data("files/formats/") + row[0];
        ASSERT_EQ(cli({"convert", path, folder / "copy.rr"}).status, 0);
        for (const std::string& file : {path, folder / "copy.rr"}) {
            SCOPED_TRACE(file);
            const std::vector<double> times_s = numbers(column(cli({"beats", file}).out, "time_s"));
            ASSERT_EQ(times_s.size(), std::stoul(row[1]) + 1);
            EXPECT_EQ(times_s[0], 0);
            EXPECT_NEAR(1000 * times_s.back() / std::stod(row[1]), std::stod(row[2]), 0.001);
            EXPECT_EQ(printed({"analyze", file})["beats"], times_s.size());
        }
    }
}

TEST(SampleFiles, InfoShowsEachGuessUntilAFlagSettlesIt) {
    NEEDS_DATA();
    const std::string path = data("../cases/files/title-column1.csv");
    EXPECT_THAT(printed({"info", path})["guesses"].dump(), HasSubstr(R"("value":"Column1","what":"time-column")"));
    const json told =
        printed({"info", path, "--time-column", "1", "--time-unit", "s", "--unit", "volts", "--kind", "Column2=ecg"});
    EXPECT_EQ(told["guesses"], json::array());
    EXPECT_EQ(told["channels"][0]["unit"], "V");
    EXPECT_EQ(cli({"info", path, "--kind", "brain"}).status, 2);
}

TEST(SampleFiles, AHeaderWithoutSignalsIsTheListOfItsBeats) {
    NEEDS_DATA();
    const Folder folder;
    EXPECT_GT(printed({"analyze", data("intervals/00.hea")})["beats"], 100'000);
    const Outcome outcome = cli({"convert", folder.write("none.hea", "none 0 250 1000\n"), folder / "none.edf"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("it has no signal"));
    EXPECT_EQ(printed({"info", folder / "none.hea"})["channels"].size(), 0);
}

}  // namespace
}  // namespace tactus::test
