#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/corrections/edit_store.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

struct ReviewCommands : testing::Test {
    ReviewCommands() {
        const Ecg ecg = simulate({.breathing = 0, .later_rhythm = Rhythm::vt, .change_at_s = 30}, 45);
        MemoryRecord record("patient", ecg.channels, ecg.leads);
        record.set_patient("Jane <Doe>");
        format_for_writing(path).write(record, path);
    }

    static std::string output_of(const std::string& program, const std::vector<std::string>& arguments) {
        return Program(arguments, program).finish().out;
    }

    Folder folder;
    std::string path = folder / "patient.tactus";
    std::string pdf = folder / "report.pdf";
};

TEST_F(ReviewCommands, TheReportHoldsItsTemplatesAsLinesAndNotAsOutlines) {
    ASSERT_EQ(cli({"report", path, pdf}).status, 0);
    EXPECT_LT(std::filesystem::file_size(pdf), 450'000U);
}

TEST_F(ReviewCommands, TheReportSaysNothingOutsideADesktopSession) {
    const Outcome outcome =
        Program({"-u", "XDG_RUNTIME_DIR", program_path("tactus-cli"), "report", path, pdf}, "env").finish();
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.err, "");
}

TEST_F(ReviewCommands, TheReportHasRealTextAndIsTrueToScale) {
    for (const auto& [paper, size] : {std::pair("a4", "(A4)"), {"letter", "(letter)"}}) {
        ASSERT_EQ(cli({"report", path, pdf, "--paper", paper}).status, 0);
        EXPECT_THAT(output_of("pdfinfo", {pdf}), HasSubstr(size));
        const std::string text = output_of("pdftotext", {pdf, "-"});
        for (const char* words : {"25 mm/s", "10 mm/mV", "Jane <Doe>", "Ventricular tachycardia", "not a certified"})
            EXPECT_THAT(text, HasSubstr(words));

        // The labels of the first strip's beats stand 0.75 s apart.
        std::vector<double> places_pt;
        const std::string boxes = output_of("pdftotext", {"-bbox", pdf, "-"});
        for (const std::string_view line :
             split_words(std::string_view(boxes).substr(boxes.find(">start</word>")), "\n")) {
            if (line.ends_with(">N</word>")) places_pt.push_back(*parse_number(split_words(line, "\"").at(1)));
        }
        std::ranges::sort(
            places_pt = {places_pt.begin(), places_pt.begin() + std::min<ptrdiff_t>(std::ssize(places_pt), 9)});
        ASSERT_EQ(places_pt.size(), 9);
        EXPECT_NEAR((places_pt[8] - places_pt[0]) / 72 * 25.4 / (8 * 0.75), 25, 0.05);
    }
    ASSERT_EQ(cli({"report", path, pdf, "--anonymous"}).status, 0);
    EXPECT_THAT(output_of("pdftotext", {pdf, "-"}), testing::Not(HasSubstr("Jane")));
    EXPECT_EQ(cli({"report", path, folder / "nowhere/r.pdf"}).status, 1);
}

TEST_F(ReviewCommands, AnExportHasTheCorrectionsAndCompareFindsThem) {
    const std::string beats = cli({"beats", path}).out;
    const double time_s = numbers(column(beats, "time_s")).at(5);
    corrections::EditStore(*open_record(path), folder / "unused")
        .add({{corrections::Edit::Kind::label, time_s, 0, "V"}});
    for (const auto& [out, annotations] :
         {std::pair("out.hea", "out.atr"), {"out.edf", "out.edf"}, {"out.csv", "out.annotations.csv"}}) {
        ASSERT_EQ(cli({"convert", path, folder / out, "--annotate"}).status, 0);
        const std::string plain = folder.write("beats.csv", beats);
        const auto figures = nlohmann::json::parse(cli({"compare", folder / annotations, plain}).out);
        EXPECT_EQ(figures["f1"], 100) << out;
        EXPECT_EQ(figures["classes"]["V"]["missed"], 1) << out;
        EXPECT_THAT(column(cli({"compare", folder / annotations, plain, "--list"}).out, "reference"),
                    testing::ElementsAre("V"));
    }
    EXPECT_EQ(cli({"compare", folder / "absent.atr", folder / "out.atr"}).status, 1);
}

TEST_F(ReviewCommands, CorrectionsShowOnlyWhenAskedForAndTravelAsAFile) {
    const std::string copy = folder / "copy.edf";
    ASSERT_EQ(cli({"convert", path, copy}).status, 0);
    const std::string plain = cli({"beats", path}).out;
    const std::vector<double> times_s = numbers(column(plain, "time_s"));
    EXPECT_EQ(cli({"events", path, "--corrected"}).out, cli({"events", path}).out);
    using Kind = corrections::Edit::Kind;
    corrections::EditStore(*open_record(path), folder / "unused")
        .add({{Kind::label, times_s[5], 0, "V"}, {Kind::label, times_s[6], 0, "V"}, {Kind::remove_beat, times_s[2]}});
    EXPECT_EQ(cli({"beats", path}).out, plain);
    ASSERT_EQ(cli({"corrections", path, "--save", folder / "a.corrections"}).status, 0);
    EXPECT_THAT(cli({"corrections", copy, "--load", folder / "a.corrections"}).out, HasSubstr(R"("label":2)"));
    ASSERT_EQ(cli({"convert", copy, folder / "again.tactus"}).status, 0);

    for (const std::string& file : {path, copy, folder / "again.tactus"}) {
        SCOPED_TRACE(file);
        const std::string beats = cli({"beats", file, "--corrected"}).out;
        const std::vector<std::string> labels = column(beats, "label");
        EXPECT_THAT(std::vector(labels.begin(), labels.begin() + 7),
                    testing::ElementsAre("N", "N", "N", "N", "V", "V", "N"));
        EXPECT_NEAR(std::stod(column(beats, "rr_ms").at(2)), 1500, 10);
        EXPECT_THAT(cli({"events", file, "--corrected"}).out, HasSubstr("couplet"));
        EXPECT_EQ(nlohmann::json::parse(cli({"analyze", file, "--corrected"}).out)["ectopy"]["couplets"], 1);
        EXPECT_EQ(nlohmann::json::parse(cli({"analyze", file}).out)["ectopy"]["couplets"], 0);
    }
    EXPECT_EQ(column(cli({"beats", path, "--corrected"}).out, "r_amp")[1], column(plain, "r_amp")[1]);
}

TEST_F(ReviewCommands, VariabilityComesFromAStrapsIntervals) {
    std::vector<double> rr_ms(4000);
    for (size_t beat = 0; beat < 250; ++beat) rr_ms[16 * beat] = beat % 2 == 0 ? 770 : 830;
    MemoryRecord strap("strap", {{"RR", "ms", 20}}, {rr_ms});
    format_for_writing(path).write(strap, path);
    const auto summary = nlohmann::json::parse(cli({"analyze", path}).out);
    EXPECT_EQ(summary["heart_rate_bpm"], 75);
    EXPECT_EQ(summary["hrv"]["rmssd_ms"], 60);
    EXPECT_EQ(summary["hrv"]["pnn50_percent"], 100.0 * 249 / 250);
    EXPECT_EQ(summary["ectopy"]["af_percent"], 0);
    EXPECT_EQ(cli({"report", path, pdf}).status, 0);
}

}  // namespace
}  // namespace tactus::test
