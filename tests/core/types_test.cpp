#include "core/analysis/analyzer.h"
#include "core/record/formats.h"
#include "core/record/staged_file.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

InputError error_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error;
    }
    throw std::logic_error("nothing was refused");
}

TEST(ChannelKinds, AreGuessedFromNameAndUnitUnlessStated) {
    using enum ChannelKind;
    for (const auto& [channel, kind] :
         std::vector<std::pair<Channel, ChannelKind>>{{{"MLII", "mV"}, ecg},
                                                      {{"column 1"}, ecg},
                                                      {{"pcg2"}, sound},
                                                      {{"PLETH", "NU"}, pulse},
                                                      {{"Resp", "mV"}, breathing},
                                                      {{"Acc X", "g"}, motion},
                                                      {{"yaw", "deg/s"}, motion},
                                                      {{"RR", "ms"}, intervals},
                                                      {{"HR", "bpm"}, intervals},
                                                      {{"EEG Fpz", "uV"}, other},
                                                      {{"II", "mmHg"}, other},
                                                      {{.name = "Artery", .stated_kind = ecg}, ecg}}) {
        EXPECT_EQ(channel.kind(), kind) << channel.name;
    }
}

TEST(ChannelKinds, ChooseTheLeadsAndSurviveARecording) {
    const Folder folder;
    MemoryRecord record("r", {{.name = "mic", .rate_hz = 500, .stated_kind = ChannelKind::sound}, {"II", "mV", 500}},
                        {{1, 2}, {3, 4}});
    format_for_writing("r.tactus").write(record, folder / "r.tactus");
    const std::vector<Channel> channels = open_record(folder / "r.tactus")->info().channels;
    EXPECT_EQ(channels, record.info().channels);
    EXPECT_THAT(choose_leads(channels, "", "r"), testing::ElementsAre(1));
}

TEST(Errors, CarryTheirCauseAndTheirParts) {
    const Folder folder;
    const std::string table = folder.write("a; name: b.txt", "1\n2\n3\n");
    const InputError no_rate = error_of([&] { open_record(table); });
    EXPECT_EQ(no_rate.cause(), ErrorCause::unknown_rate);
    EXPECT_EQ(no_rate.subject(), table);
    EXPECT_EQ(no_rate.reason(), "it has no time column to give its rate");
    EXPECT_EQ(no_rate.what(), table + ": it has no time column to give its rate; name it with --rate");

    EXPECT_EQ(error_of([&] { open_record(folder / "none.edf"); }).cause(), ErrorCause::not_found);
    EXPECT_EQ(error_of([&] { check_writable(folder / "none/a.csv"); }).cause(), ErrorCause::not_found);
    EXPECT_EQ(error_of([&] { open_record(folder.write("a.tactus", "SQLite format 3, cut short")); }).cause(),
              ErrorCause::damaged);
    EXPECT_EQ(InputError::from_system(ENOSPC, "a").cause(), ErrorCause::disk_full);
    EXPECT_EQ(InputError("{}", std::string("a\0b", 3)).reason(), "a?b");
}

TEST(Analyzer, RefusesTheWrongNumberOfLeadsAndGoesOn) {
    const Ecg ecg = simulate({}, 10, {1, 6});
    Analyzer analyzer(ecg.channels, {});
    EXPECT_THROW(analyzer.push(std::span(ecg.leads).first(1)), std::invalid_argument);
    EXPECT_THROW(analyzer.push(std::vector(3, ecg.leads[0])), std::invalid_argument);
    std::vector<Beat> beats = analyzer.push(ecg.leads).beats;
    std::ranges::copy(analyzer.finish().beats, std::back_inserter(beats));
    EXPECT_NEAR(static_cast<double>(beats.size()), 13, 1);
    EXPECT_THROW(Analyzer({{"PCG", "mV", 2000}}, {}).push({}), std::invalid_argument);
}

}  // namespace
}  // namespace tactus::test
