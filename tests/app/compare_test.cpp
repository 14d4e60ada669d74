#include <nlohmann/json.hpp>

#include "core/record/wfdb/annotations.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;

class Compare : public testing::Test {
protected:
    Outcome of(const std::string& reference, const std::string& test, std::vector<std::string> options = {}) {
        options.insert(options.begin(), {"compare", folder.write("a.csv", "time_s,label\n" + reference),
                                         folder.write("b.csv", "time_s,label\n" + test)});
        return cli(options);
    }

    /// Each disagreement as its two labels.
    std::vector<std::string> by_ec57(const std::string& reference, const std::string& test) {
        const std::string list = of(reference, test, {"--ec57", "--list"}).out;
        std::vector<std::string> pairs = column(list, "reference");
        for (size_t i = 0; i < pairs.size(); ++i) pairs[i] += "/" + column(list, "test")[i];
        return pairs;
    }

    Folder folder;
};

TEST_F(Compare, MapsTheUsualWordsAndRefusesOthers) {
    const json figures =
        json::parse(of("1,N\n2,V\n3,A\n4,/\n", "1,Normal\n2,pvc\n3,Supraventricular beat\n3.5,~\n4,PACED\n").out);
    EXPECT_EQ(figures["matched"], 4);
    for (const char* label : {"N", "V", "S", "Q"}) EXPECT_EQ(figures["classes"][label]["f1"], 100) << label;
    EXPECT_EQ(json::parse(of("1,N\n", "1,\n").out)["classes"]["Q"]["test"], 1);
    for (const char* unknown : {"Odd", "Z", "7"}) {
        const Outcome refused = of("1,N\n", std::string("1,N\n\n2,") + unknown + "\n");
        EXPECT_EQ(refused.status, 1);
        EXPECT_THAT(refused.err, HasSubstr(std::string("b.csv, row 4: '") + unknown + "' is no known label"));
    }
}

TEST_F(Compare, EscapeBeatsAreNormalButByEc57Supraventricular) {
    const std::string reference = "301,e\n302,j\n303,n\n304,N\n";
    const std::string test = "301,N\n302,N\n303,S\n304,N\n";
    EXPECT_EQ(json::parse(of(reference, test).out)["classes"]["N"]["matched"], 3);
    EXPECT_THAT(by_ec57(reference, test), ElementsAre("S/N", "S/N"));
}

TEST_F(Compare, Ec57LeavesOutFiveMinutesAndKeepsAPairAcrossTheirEnd) {
    EXPECT_THAT(by_ec57("10,V\n300.05,V\n301,N\n", "20,N\n299.95,N\n301,N\n"), ElementsAre("V/N"));
    EXPECT_THAT(by_ec57("299.95,N\n301,N\n302,N\n", "300.05,N\n301,N\n"), ElementsAre("N/"));
    EXPECT_THAT(of("1,N\n", "1,N\n", {"--ec57"}).err, HasSubstr("no beats after the five minutes"));
}

TEST_F(Compare, Ec57PairsInOrderOfTimeWithinAnInclusiveWindow) {
    EXPECT_THAT(by_ec57("301,N\n302,N\n", "301.15,N\n302.16,N\n"), ElementsAre("N/", "/N"));
    EXPECT_THAT(by_ec57("301,V\n302,N\n", "300.9,S\n301.02,V\n302,N\n"), ElementsAre("/S"));

    // The nearer test beat has a still better partner, so both are paired.
    EXPECT_THAT(by_ec57("301,N\n301.15,V\n", "300.88,N\n301.1,V\n"), testing::IsEmpty());
}

TEST_F(Compare, Ec57CountsNothingInTheReferencesFibrillationAndMissesBeatsInTheTests) {
    EXPECT_THAT(by_ec57("301,N\n302,[\n305,]\n306,N\n307,N\n", "301,N\n303,V\n306,N\n306.5,[\n307,N\n308,]\n"),
                ElementsAre("N/"));
}

TEST_F(Compare, TakesExtensionsInCapitals) {
    folder.write("r.dat", std::string(2000, '\0'));
    folder.write("r.hea", "r 1 250 1000\nr.dat 16 200 16 0 0 0 0 II\n");
    folder.write("r.ATR", wfdb::encode_annotations(std::vector<Annotation>{{1, 'N'}, {2, 'V'}}, 250));
    const std::string test = folder.write("b.csv", "time_s\n1\n2,0\n");
    for (const char* name : {"r.ATR", "r.hea", "r"})
        EXPECT_EQ(json::parse(cli({"compare", folder / name, test}).out)["matched"], 2) << name;
    std::filesystem::rename(folder / "r.hea", folder / "r.HEA");
    EXPECT_EQ(json::parse(cli({"compare", folder / "r.ATR", test}).out)["matched"], 2);
}

}  // namespace
}  // namespace tactus::test
