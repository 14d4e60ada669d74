#include <QProcess>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string swinging_list(int count) {
    std::string text = "RR (ms)\n";
    for (int i = 0; i < count; ++i) text += fmt::format("{}\n", 1000 + std::lround(30 * std::sin(i * std::acos(0.5))));
    return text;
}

TEST(HrvCommand, GivesOneTableForAStudyAndABadFileStopsNothing) {
    const Folder folder;
    const std::string first = folder.write("first.txt", swinging_list(600));
    const std::string second = folder.write("second.txt", swinging_list(330));
    const Outcome outcome =
        cli({"hrv", first, folder / "missing.txt", second, "--every", "300", "--pdf", folder / "study.pdf"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("missing.txt"));
    EXPECT_THAT(
        outcome.out,
        testing::StartsWith("record,segment,start_s,end_s,intervals,corrected_percent,mean_nn_ms,sdnn_ms,rmssd_ms,"));
    EXPECT_THAT(column(outcome.out, "record"), ElementsAre(first, first, second, second));
    EXPECT_THAT(column(outcome.out, "segment"), ElementsAre("1", "2", "1", "2"));
    EXPECT_THAT(numbers(column(outcome.out, "rmssd_ms")),
                testing::Each(testing::DoubleNear(26 * std::sqrt(2.0 / 3), 0.5)));
    EXPECT_EQ(column(outcome.out, "hf_ms2").back(), "");
    EXPECT_THAT(outcome.out, HasSubstr("\"too short for HF, LF"));

    QProcess reader;
    reader.start("pdftotext", {QString::fromStdString(folder / "study.pdf"), "-"});
    ASSERT_TRUE(reader.waitForFinished());
    EXPECT_THAT(reader.readAll().toStdString(),
                testing::AllOf(HasSubstr("first.txt"), HasSubstr("second.txt"), HasSubstr("RMSSD")));
}

TEST(HrvCommand, AgreesWithAnalyzeAndRefusesWhatContradictsItself) {
    const Folder folder;
    const std::string list = folder.write("rr.txt", swinging_list(200) + "2000\n" + swinging_list(200).substr(8));
    const std::string table = cli({"hrv", list}).out;
    const auto whole = nlohmann::json::parse(cli({"analyze", list}).out).at("hrv");
    for (const char* name : {"sdnn_ms", "rmssd_ms", "hf_ms2", "corrected_percent"})
        EXPECT_NEAR(numbers(column(table, name)).at(0), whole.at(name).get<double>(), 0.051) << name;
    EXPECT_THAT(column(cli({"hrv", list, "--between-marks"}).out, "warning"), ElementsAre("no marks"));
    EXPECT_THAT(column(cli({"events", list}).out, "kind"), ElementsAre("pause"));
    EXPECT_EQ(cli({"hrv", list, "--every", "60", "--between-marks"}).status, 2);
    EXPECT_EQ(cli({"hrv", list, "--bands", "0,0.2,0.1,0.4"}).status, 2);
    EXPECT_EQ(cli({"hrv", list, "--bands", "0,a,0.1,0.4"}).status, 2);
    EXPECT_EQ(cli({"hrv", list, "--from", "9", "--to", "3"}).status, 2);
    EXPECT_THAT(cli({"hrv", list, "--from", "900"}).err, HasSubstr("before the selection starts"));
}

TEST(HrvCommand, WithoutCorrectionGivesThePublishedListsFigures) {
    NEEDS_DATA();
    const std::string expected = contents_of(data("files/formats/rr.csv"));
    std::vector<std::string> arguments{"hrv", "--correct", "none"};
    for (const std::string& name : column(expected, "file")) arguments.push_back(data("files/formats/") + name);
    const auto [status, table, messages] = cli(arguments);
    ASSERT_EQ(status, 0) << messages;
    for (const auto& [ours, theirs] : {std::pair("intervals", "intervals"),
                                       {"mean_nn_ms", "mean_rr_ms"},
                                       {"sdnn_ms", "sdnn_ms"},
                                       {"rmssd_ms", "rmssd_ms"}})
        EXPECT_THAT(numbers(column(table, ours)),
                    testing::Pointwise(testing::DoubleNear(0.0011), numbers(column(expected, theirs))))
            << ours;
}

}  // namespace
}  // namespace tactus::test
