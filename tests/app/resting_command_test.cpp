#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

/// A page at ten dots a millimetre, in grey.
struct Scan {
    explicit Scan(const std::string& pdf) : bytes(Program({"-r", "254", "-gray", pdf}, "pdftoppm").finish().out) {
        const std::vector<std::string_view> words = split_words(std::string_view(bytes).substr(0, 20), " \n");
        width = static_cast<int>(parse_number(words.at(1)).value());
        height = static_cast<int>(parse_number(words.at(2)).value());
    }

    bool is_ink(int x, int y) const {
        return static_cast<unsigned char>(bytes[bytes.size() - static_cast<size_t>(height - y) * width + x]) < 90;
    }

    /// The middle of each run of ink along a row.
    std::vector<double> crossings_mm(int y) const {
        std::vector<double> middles;
        for (int x = 1, from = 0; x < width; ++x) {
            if (is_ink(x, y) && !is_ink(x - 1, y)) from = x;
            if (!is_ink(x, y) && is_ink(x - 1, y)) middles.push_back((from + x) / 20.0);
        }
        return middles;
    }

    std::string bytes;
    int width;
    int height;
};

TEST(RestingCommand, PrintsALineARecordAndAPageThatIsTrueUnderARuler) {
    const Folder folder;
    const Ecg ecg = simulate(clean(), 10, {0, 1, 6, 7, 8, 9, 10, 11});
    MemoryRecord record("made-up", ecg.channels, ecg.leads);
    format_for_writing("a.edf").write(record, folder / "a.edf");
    for (const auto& [paper, width_mm] : {std::pair("a4", 297.0), {"letter", 279.4}}) {
        const Outcome outcome =
            cli({"resting", folder / "none.edf", folder / "a.edf", "--pdf", folder / "a.pdf", "--paper", paper});
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.err, HasSubstr("none.edf"));
        const auto line = nlohmann::json::parse(outcome.out);
        EXPECT_EQ(line["rhythm"], "sinus");
        EXPECT_EQ(line["leads"]["aVF"]["derived"], true);
        EXPECT_THAT(Program({folder / "a.pdf", "-"}, "pdftotext").finish().out,
                    testing::AllOf(HasSubstr(fmt::format("{} ms", line["qt_ms"].get<double>())),
                                   HasSubstr("Sinus rhythm"), HasSubstr("not a certified")));

        // Down the middle of the rhythm strip's calibration pulse, and then along the strip at half its height.
        const Scan scan(folder / "a.pdf");
        EXPECT_NEAR(scan.width / 10.0, width_mm, 0.3);
        const int left = (scan.width - 2600) / 2;
        const auto lowest_ink = [&](int x) {
            int y = scan.height / 2 + 900;
            while (!scan.is_ink(x, y)) --y;
            return y;
        };
        const int foot = lowest_ink(left + 20);
        EXPECT_NEAR((foot - lowest_ink(left + 55)) / 10.0, 10, 0.15);
        EXPECT_TRUE(scan.is_ink(left + 20, foot - 1)) << "a hairline would hardly print";
        const std::vector<double> crossings_mm = scan.crossings_mm(foot - 60);
        ASSERT_GE(crossings_mm.size(), 2 + 2 * 13);
        EXPECT_NEAR(crossings_mm[1] - crossings_mm[0], 5, 0.15);
        EXPECT_NEAR(crossings_mm.back() - crossings_mm.end()[-25], 12 * 0.75 * 25, 0.2);
    }
}

}  // namespace
}  // namespace tactus::test
