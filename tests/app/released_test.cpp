#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <map>
#include <regex>
#include <set>

#include "core/base/text.h"
#include "tests/support/program.h"
#include "tests/support/releases.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::Contains;
using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::StartsWith;

/// Whatever is in `then` is in `now`. With `same_values` off, only the keys count.
void expect_kept(const json& then, const json& now, bool same_values, const std::string& place) {
    if (then.is_object()) {
        for (const auto& [key, value] : then.items()) {
            ASSERT_TRUE(now.contains(key)) << place << " has lost " << key;
            expect_kept(value, now[key], same_values, fmt::format("{}.{}", place, key));
        }
    } else if (then.is_array()) {
        ASSERT_TRUE(same_values ? now.size() == then.size() : now.empty() == then.empty()) << place;
        for (size_t i = 0; i < std::min(then.size(), now.size()); ++i)
            expect_kept(then[i], now[i], same_values, fmt::format("{}[{}]", place, i));
    } else if (same_values) {
        EXPECT_EQ(now, then) << place;
    }
}

/// What a help text offers: "--flag", "--flag=choice", "POSITIONAL", "protocol?setting" and "protocol?setting=choice".
std::set<std::string> offers_in(const std::string& help) {
    static const std::regex argument(R"(^  (?:-h,)?(--[a-z-]+|[A-Z]+)\b(?: [A-Z]+:\{([^}]*)\})?)");
    static const std::regex protocol(R"(^([a-z0-9]+):\S*  )");
    static const std::regex setting(R"(^  ([a-z_]+) +\S(?:.*: one of ([^(]*))?)");
    std::set<std::string> offers;
    std::string protocol_name;
    for (const std::string_view view : split_words(help, "\n")) {
        const std::string line(view);
        std::smatch match;
        std::string name;
        if (std::regex_search(line, match, protocol)) {
            offers.insert(protocol_name = match.str(1));
        } else if (std::regex_search(line, match, argument)) {
            name = match.str(1);
        } else if (!protocol_name.empty() && std::regex_search(line, match, setting)) {
            name = protocol_name + '?' + match.str(1);
        }
        if (name.empty()) continue;
        offers.insert(name);
        const std::string choices = match.str(2);
        for (const std::string_view choice : split_words(choices, ", "))
            offers.insert(fmt::format("{}={}", name, choice));
    }
    return offers;
}

std::map<std::string, std::string> help_by_command(const std::string& all) {
    std::map<std::string, std::string> helps;
    std::string command;
    for (const std::string_view line : split_words(all, "\n")) {
        if (line.starts_with("## ")) command = line.substr(3);
        (helps[command] += line) += '\n';
    }
    return helps;
}

std::string first_line(const std::string& text) {
    return text.substr(0, text.find('\n'));
}

class Released : public testing::Test {
protected:
    void SetUp() override {
        NEEDS_DATA();
        copy_release(first_release(), copy);
    }

    /// With the release's settings.
    std::string run(std::vector<std::string> arguments) const {
        arguments.insert(arguments.begin(), {"XDG_CONFIG_HOME=" + copy / "config", program_path("tactus-cli")});
        const Outcome outcome = Program(arguments, "env").finish();
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return outcome.out;
    }

    /// The labels of the corrected beats within 50 ms of a time.
    std::string corrected_near(const std::string& record, double time_s) const {
        run({"convert", record, copy / "corrected.csv", "--annotate", "--to", "10"});
        const std::string table = contents_of(copy / "corrected.annotations.csv");
        const std::vector<double> times_s = numbers(column(table, "time_s"));
        const std::vector<std::string> labels = column(table, "label");
        std::string near;
        for (size_t i = 0; i < times_s.size(); ++i) near += std::abs(times_s[i] - time_s) < 0.05 ? labels[i] : "";
        return near;
    }

    Folder copy;
};

TEST_F(Released, EachRecordingKeepsItsChannelsGapsAndNotes) {
    for (const fs::path& release : releases()) {
        const Folder own;
        copy_release(release, own);
        int recordings = 0;
        for (const auto& entry : fs::directory_iterator(own / "stored")) {
            if (entry.path().extension() != ".tactus") continue;
            const std::string name = entry.path().stem();
            expect_kept(json::parse(contents_of(release / "printed" / ("info-" + name + ".json"))),
                        json::parse(run({"info", entry.path()})), true, name);
            ++recordings;
        }
        EXPECT_GT(recordings, 0) << release;
    }
}

TEST_F(Released, EachRecordingKeepsEverySample) {
    for (const fs::path& release : releases()) {
        const Folder own;
        copy_release(release, own);
        const std::string sums = contents_of(release / "printed/values.csv");
        const std::vector<std::string> files = column(sums, "file");
        ASSERT_FALSE(files.empty());
        std::string table;
        for (size_t row = 0; row < files.size(); ++row) {
            if (row == 0 || files[row] != files[row - 1]) {
                run({"convert", own / ("stored/" + files[row]), own / "out.csv"});
                table = contents_of(own / "out.csv");
            }
            const std::string title = column(sums, "column")[row];
            std::vector<std::string> cells = column(table, title);
            std::erase(cells, "");
            std::map<std::string, double> found;
            for (const double value : numbers(cells)) {
                found["count"] += 1;
                found["sum"] += value;
                found["sum_of_squares"] += value * value;
            }
            ASSERT_EQ(found.size(), 3U) << title;

            // The release printed six digits.
            for (const auto& [figure, value] : found)
                EXPECT_EQ(fmt::format("{:g}", value), column(sums, figure)[row]) << files[row] << ' ' << title;
        }
    }
}

TEST_F(Released, TheClocksOfARecordingAreStillThere) {
    const std::string polls = run({"sync", copy / "stored/nodes.tactus"});
    EXPECT_GT(column(polls, "node_ticks").size(), 40U);
}

TEST_F(Released, CorrectionsStillApply) {
    EXPECT_EQ(corrected_near(copy / "stored/bedside.tactus", 1.53), "F");
    EXPECT_EQ(corrected_near(data("mitdb/100.hea"), 1.84), "V");
    EXPECT_EQ(corrected_near(data("mitdb/100.hea"), 2.63), "N");
    EXPECT_EQ(corrected_near(data("mitdb/100.hea"), 3.42), "");
}

TEST_F(Released, TheDeviceAndTheScreenKeepTheirCalibration) {
    EXPECT_THAT(run({"devices"}), testing::AllOf(HasSubstr("\"Bench\""),
                                                 HasSubstr("text:/dev/ttyUSB0?rate=500&counts_per_mv=1000.15&zero=2")));
    const json screen = json::parse(run({"calibrate", "screen", "--shown", "100", "--measured", "100", "--dry-run"}));
    EXPECT_EQ(screen["screen_factor"], 1.02041);
}

TEST_F(Released, EachCommandKeepsItsFlagsChoicesAndSourceSettings) {
    for (const fs::path& release : releases()) {
        const auto helps = help_by_command(contents_of(release / "printed/help.txt"));
        ASSERT_THAT(offers_in(helps.at("beats")), IsSupersetOf({"RECORD", "--no-waves", "--method=ppd-classic"}));
        ASSERT_THAT(offers_in(helps.at("record")), IsSupersetOf({"hr", "text?baud", "node?master=hub"}));
        for (const auto& [command, help] : helps)
            EXPECT_THAT(offers_in(run({command, "--help"})), IsSupersetOf(offers_in(help))) << command;

        const std::set<std::string> window = offers_in(contents_of(release / "printed/help-window.txt"));
        ASSERT_THAT(window, Contains("--recordings"));
        EXPECT_THAT(offers_in(Program({"--help"}, "tactus").finish().out), IsSupersetOf(window));
    }
}

TEST_F(Released, TablesKeepTheirColumnsInOrder) {
    for (const fs::path& release : releases()) {
        for (const auto& [command, record] :
             {std::pair("beats", "mitdb/119.hea"), {"events", "mitdb/207.hea"}, {"quality", "mitdb/119.hea"}}) {
            const std::string titles = first_line(contents_of(release / fmt::format("printed/{}.csv", command)));
            EXPECT_THAT(first_line(run({command, data(record)})) + ',', StartsWith(titles + ','));
        }
    }
}

TEST_F(Released, ResultsKeepTheirKeys) {
    for (const fs::path& release : releases()) {
        for (const std::vector<std::string>& command :
             std::vector<std::vector<std::string>>{{"analyze", data("mitdb/100.hea")},
                                                   {"compare", data("mitdb/100.atr"), data("mitdb/100.atr")},
                                                   {"plan", "--link", "4800", "--channels", "3"}}) {
            expect_kept(json::parse(contents_of(release / "printed" / (command[0] + ".json"))),
                        json::parse(run(command)), false, command[0]);
        }
    }
}

TEST_F(Released, TheExampleBuildsUnchangedAgainstTheInstalledLibrary) {
    const Outcome installed = install_library(copy / "prefix");
    ASSERT_EQ(installed.status, 0) << installed.err;
    for (const fs::path& release : releases()) {
        const Folder build;
        const Outcome built = build_against(copy / "prefix", release / "example", build / "");
        ASSERT_EQ(built.status, 0) << built.out << built.err;
        EXPECT_EQ(Program({data("mitdb/100.hea")}, build / "heart_rate").finish().out, "2273 beats\n76 a minute\n");
    }
}

}  // namespace
}  // namespace tactus::test
