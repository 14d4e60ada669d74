#include <fmt/core.h>

#include <numbers>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/formats.h"
#include "device/bed/live_readings.h"
#include "tests/support/collector.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

using testing::Each;
using testing::HasSubstr;
using testing::StartsWith;

Collector simulated(const std::string& source, int duration_s) {
    const auto driver = driver_for(source);
    Collector host;
    for (int second = 1; second <= duration_s; ++second) host.advance(*driver, second);
    return host;
}

class Vitals : public testing::Test {
protected:
    /// The sources side by side for a minute.
    std::string record_of(const std::vector<std::string>& sources, const std::string& name = "patient.edf") {
        std::vector<Channel> channels;
        std::vector<std::vector<double>> values;
        for (const std::string& source : sources) {
            const Collector host = simulated(source, 60);
            for (const Channel& channel : host.streams.at(0)) {
                channels.push_back(channel);
                values.push_back(host.values(channel.name));
            }
        }
        MemoryRecord record("memory", channels, values);
        format_for_writing(folder / name).write(record, folder / name);
        return folder / name;
    }

    /// -1 for an empty cell.
    static double at(const Outcome& outcome, const std::string& title, size_t second) {
        return parse_number(column(outcome.out, title).at(second - 1)).value_or(-1);
    }

    Folder folder;
};

TEST_F(Vitals, PantingOnABeltWithARateOfItsOwnIsToldFromTheHeartsRipple) {
    const Collector heart = simulated("sim:tachy", 100);
    std::vector<double> belt(50UL * 100);
    for (size_t i = 0; i < belt.size(); ++i) {
        const double turns_a_minute = 2 * std::numbers::pi * static_cast<double>(i) / 50 / 60;
        belt[i] = i < 50UL * 60 ? std::sin(15 * turns_a_minute) : 0.2 * std::sin(45 * turns_a_minute);
    }
    MemoryRecord record("memory", {heart.streams.at(0).at(1), {"Resp", "mV", 50, 1000}}, {heart.values("II"), belt});
    format_for_writing(folder / "a.edf").write(record, folder / "a.edf");
    EXPECT_NEAR(at(cli({"vitals", folder / "a.edf"}), "breaths_per_min", 100), 45, 1);
}

TEST(SimulatedPulseAndBreathing, LeaveTheLeadsAsTheyWere) {
    const Collector both = simulated("sim:af?ppg=on&resp=on", 3);
    ASSERT_EQ(both.streams.at(0).size(), 14U);
    EXPECT_EQ(both.streams[0][12].stated_kind, ChannelKind::pulse);
    EXPECT_EQ(both.streams[0][13].stated_kind, ChannelKind::breathing);
    EXPECT_EQ(both.values("V2"), simulated("sim:af", 3).values("V2"));
    EXPECT_EQ(simulated("sim:af?signal=ppg", 1).streams.at(0), std::vector{both.streams[0][12]});
    EXPECT_EQ(simulated("sim:af?signal=resp", 1).streams.at(0), std::vector{both.streams[0][13]});
}

TEST_F(Vitals, GivesARowASecond) {
    const std::string path = record_of({"sim:normal?rate=250&bpm=66&breaths=12&ppg=on&resp=on"});
    const Outcome outcome = cli({"vitals", path});
    EXPECT_THAT(outcome.out, StartsWith("time_s,heart_rate_bpm,pulse_bpm,breaths_per_min,"));
    EXPECT_THAT(outcome.out, HasSubstr("\n1,,,,"));
    EXPECT_EQ(column(outcome.out, "time_s").size(), 60U);
    EXPECT_NEAR(at(outcome, "heart_rate_bpm", 60), 66, 1);
    EXPECT_NEAR(at(outcome, "pulse_bpm", 60), 66, 1);
    EXPECT_NEAR(at(outcome, "pulse_delay_ms", 60), 210, 15);
    EXPECT_NEAR(at(outcome, "breaths_per_min", 60), 12, 0.5);
    EXPECT_EQ(at(outcome, "breathing_derived", 60), 0);
    EXPECT_EQ(at(outcome, "spo2_percent", 60), -1);

    const Outcome derived = cli({"vitals", path, "--breathing-from", "ecg"});
    EXPECT_NEAR(at(derived, "breaths_per_min", 60), 12, 0.5);
    EXPECT_EQ(at(derived, "breathing_derived", 60), 1);
    EXPECT_EQ(at(derived, "since_breath_s", 60), -1);
}

TEST_F(Vitals, ThePulseOutlastsAFlatEcgButNotTheHeart) {
    const Outcome flat = cli({"vitals", record_of({"sim:normal?rate=125&ppg=on&resp=on&flat_at=30&apnoea_at=40"})});
    EXPECT_EQ(at(flat, "heart_rate_bpm", 40), -1);
    EXPECT_EQ(at(flat, "pulse_delay_ms", 40), -1);
    EXPECT_NEAR(at(flat, "pulse_bpm", 60), 80, 2);
    EXPECT_EQ(at(flat, "breaths_per_min", 50), -1);
    EXPECT_NEAR(at(flat, "since_breath_s", 60), 21, 1.5);
    for (const std::string rhythm : {"vf", "asystole"}) {
        const Outcome arrest = cli({"vitals", record_of({"sim:normal?signal=ppg&at=30&then=" + rhythm})});
        EXPECT_NEAR(at(arrest, "pulse_bpm", 30), 80, 1);
        const std::vector<std::string> pulse = column(arrest.out, "pulse_bpm");
        EXPECT_THAT(std::vector(pulse.begin() + 34, pulse.end()), Each(""));
    }
}

TEST_F(Vitals, JoinsChannelsOfSeveralRatesAsTheMonitorDoes) {
    const std::string path = record_of(
        {"sim:normal?rate=250", "sim:normal?signal=ppg&rate=128", "sim:normal?signal=resp&rate=100&breaths=20"});
    const Outcome outcome = cli({"vitals", path});
    EXPECT_NEAR(at(outcome, "pulse_delay_ms", 60), 210, 15);
    EXPECT_NEAR(at(outcome, "breaths_per_min", 60), 20, 0.5);

    // The same streams, as the bed's thread hands them on.
    const auto record = open_record(path);
    const std::vector<OpenSource> sources{
        {.spec = SourceSpec::parse("sim"), .status = {.state = LinkState::streaming}}};
    BedNews news;
    for (const size_t index : {1, 12, 13}) {
        Channel channel = record->info().channels[index];
        std::vector<double> counts = record->read_all(index);
        for (double& count : counts) count = channel.to_count(count);
        StreamMonitor monitor({channel}, {});
        MonitorUpdate update;
        monitor.push({0, std::ssize(counts), {counts}}, channel.rate_hz, update);
        news.streams.push_back({.stream = std::make_shared<StreamInfo>(StreamInfo{.channels = {channel}}),
                                .rate_hz = channel.rate_hz,
                                .readings = monitor.readings(),
                                .heard_s = 60});
    }
    LiveReadings live;
    live.update(sources, {60, 60}, news);
    EXPECT_NEAR(live.chosen().pulse_delay_ms.value_or(0), at(outcome, "pulse_delay_ms", 60), 5);
    EXPECT_NEAR(live.chosen().breaths_per_min.value_or(0), at(outcome, "breaths_per_min", 60), 0.1);

    news.streams[0].heard_s = 50;
    live.update(sources, {60, 60}, news);
    EXPECT_FALSE(live.chosen().heart_rate_bpm || live.chosen().pulse_delay_ms);
    EXPECT_TRUE(live.chosen().steady_pulse_bpm && live.chosen().since_breath_s);

    news.streams[0].heard_s = 60;
    news.streams[1].heard_s = news.streams[2].heard_s = 50;
    live.update(sources, {60, 60}, news);
    EXPECT_TRUE(live.chosen().heart_rate_bpm);
    EXPECT_FALSE(live.chosen().pulse_bpm || live.chosen().steady_pulse_bpm || live.chosen().since_breath_s);
}

TEST_F(Vitals, TakesABeltAloneAndAChannelThatIsNamed) {
    const std::string belt = record_of({"sim:normal?signal=resp&rate=100"});
    EXPECT_NEAR(at(cli({"vitals", belt}), "breaths_per_min", 60), 15, 0.5);
    const Outcome refused = cli({"vitals", belt, "--breathing-from", "ecg"});
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused.err, HasSubstr("no ECG"));
    EXPECT_EQ(cli({"vitals", belt, "--breathing-from", "nose"}).status, 2);

    std::string numbers;
    for (const double value : simulated("sim:normal?signal=ppg&rate=100", 20).values("PPG"))
        numbers += fmt::format("{}\n", value);
    const Outcome named = cli({"vitals", folder.write("finger.txt", numbers), "--rate", "100", "--signal", "pulse"});
    EXPECT_NEAR(at(named, "pulse_bpm", 19), 80, 1);
}

/// For each column, the percentage of BIDMC's minutes whose median lies within its tolerance. A minute that is blank
/// for more than half the time is a miss.
std::map<std::string, double> percent_close(const std::vector<std::string>& options) {
    const std::string table = contents_of(data("bidmc/vitals.csv"));
    const std::vector<std::string> records = column(table, "record");
    const std::vector<double> starts_s = numbers(column(table, "start_s"));
    std::map<std::string, std::string> printed;
    for (const std::string& record : records) {
        std::vector<std::string> arguments{"vitals", test::data("bidmc/" + record + ".hea")};
        arguments.insert(arguments.end(), options.begin(), options.end());
        if (!printed.contains(record)) printed[record] = cli(arguments).out;
    }
    std::map<std::string, double> percent;
    for (const auto& [title, tolerance] : {std::pair("pulse_bpm", 3), std::pair("breaths_per_min", 2)}) {
        const std::vector<std::string> truth = column(table, title);
        std::vector<double> scores;
        for (size_t row = 0; row < records.size(); ++row) {
            const std::optional<double> expected = parse_number(truth[row]);
            if (!expected) continue;
            const std::vector<std::string> cells = column(printed[records[row]], title);
            std::vector<double> said;
            for (const std::string& cell : std::span(cells).subspan(static_cast<size_t>(starts_s[row]) - 1, 60)) {
                if (const std::optional<double> value = parse_number(cell)) said.push_back(*value);
            }
            scores.push_back(said.size() >= 30 && std::abs(median(said) - *expected) <= tolerance ? 100 : 0);
        }
        percent[title] = mean(scores);
    }
    return percent;
}

TEST(VitalsOnBidmc, PulseAndBreathing) {
    NEEDS_DATA();
    const std::map<std::string, double> percent = percent_close({});
    EXPECT_GE(percent.at("pulse_bpm"), 98);
    EXPECT_GE(percent.at("breaths_per_min"), 98);
}

TEST(VitalsOnBidmc, BreathingFromTheEcg) {
    NEEDS_DATA();
    EXPECT_GE(percent_close({"--breathing-from", "ecg"}).at("breaths_per_min"), 82);
}

}  // namespace
}  // namespace tactus::test
