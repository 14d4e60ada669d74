#include "device/acquisition/acquisition.h"

#include <sys/fsuid.h>

#include "core/record/formats.h"
#include "device/acquisition/source.h"
#include "device/bed/live_analysis.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/support/files.h"
#include "tests/support/recording.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;

SourceSpec text_source(const std::string& port) {
    return SourceSpec::parse("text:" + port + "?rate=250");
}

bool reaches(const Acquisition& acquisition, LinkState state) {
    return eventually([&] { return acquisition.status()[0].state == state; });
}

bool receives(const Acquisition& acquisition, int64_t samples) {
    return eventually([&] { return acquisition.status()[0].samples == samples; });
}

std::string problem_with(const std::string& port) {
    Source source(0, text_source(port), [] { return 0.0; }, {}, {});
    source.start();
    EXPECT_EQ(source.status().state, LinkState::failed);
    return source.status().problem;
}

TEST(Acquisition, RecordsEveryLineFromTheMomentOfOpening) {
    const Folder folder;
    const PseudoTerminal device;
    Acquisition acquisition;
    acquisition.recorder().start(folder / "r.tactus");
    acquisition.add({text_source(device.path())});
    device.write("512\r\n513\r\n!\r\n515\r\n51");
    ASSERT_TRUE(receives(acquisition, 3));
    stop_and_save(acquisition);
    EXPECT_THAT(open_record(folder / "r.tactus")->read_all(0), ElementsAre(512, 513, IsNan(), 515));
    EXPECT_THAT(folder.names(), ElementsAre("r.tactus"));
}

TEST(Acquisition, GoesOnInTheSameRecordingAfterReplugging) {
    const Folder folder;
    auto device = std::make_unique<PseudoTerminal>();
    fs::create_symlink(device->path(), folder / "port");
    Acquisition acquisition;
    acquisition.recorder().start(folder / "r.tactus");
    acquisition.add({text_source(folder / "port")});
    device->write("1\n2\n7");
    ASSERT_TRUE(receives(acquisition, 2));

    fs::remove(folder / "port");
    device.reset();
    ASSERT_TRUE(reaches(acquisition, LinkState::lost));
    EXPECT_THAT(acquisition.status()[0].problem, AllOf(HasSubstr(folder / "port"), HasSubstr("unplugged")));

    std::this_thread::sleep_for(std::chrono::seconds(1));
    device = std::make_unique<PseudoTerminal>();
    fs::create_symlink(device->path(), folder / "port");
    ASSERT_TRUE(reaches(acquisition, LinkState::waiting));
    device->write("3\n4\n");
    ASSERT_TRUE(receives(acquisition, 4));
    stop_and_save(acquisition);

    const auto record = open_record(folder / "r.tactus");
    std::vector<double> values = record->read_all(0);
    EXPECT_GE(std::erase_if(values, [](double value) { return std::isnan(value); }), 240U);
    EXPECT_THAT(values, ElementsAre(1, 2, 3, 4));
    EXPECT_EQ(find_gaps(*record).size(), 1U);
}

TEST(Acquisition, ShowsLeadOffAndSilence) {
    const PseudoTerminal device;
    Acquisition acquisition;
    acquisition.add({text_source(device.path())});
    EXPECT_TRUE(eventually([&] {
        device.write("!\n");
        return acquisition.status()[0].state == LinkState::lead_off;
    }));
    EXPECT_TRUE(reaches(acquisition, LinkState::silent));
}

TEST(Acquisition, ARecordingStartedLaterBeginsThere) {
    const Folder folder;
    const PseudoTerminal device;
    Acquisition acquisition;
    acquisition.add({text_source(device.path())});
    device.write("1\n2\n");
    ASSERT_TRUE(receives(acquisition, 2));
    acquisition.recorder().start(folder / "r.tactus");
    device.write("3\n4\n");
    ASSERT_TRUE(receives(acquisition, 4));
    acquisition.recorder().stop();
    ASSERT_TRUE(eventually([&] { return acquisition.recorder().is_all_written(); }));
    EXPECT_THAT(open_record(folder / "r.tactus")->read_all(0), ElementsAre(3, 4));
}

TEST(Serial, SaysWhyAPortCannotBeOpened) {
    const Folder folder;
    EXPECT_THAT(problem_with(folder / "ttyGone"), AllOf(HasSubstr("ttyGone"), HasSubstr("no such port")));
    EXPECT_THAT(problem_with(folder.write("notes.txt", "1\n")), HasSubstr("not a serial port"));

    const PseudoTerminal device;
    Acquisition holder;
    holder.add({text_source(device.path())});
    EXPECT_THAT(problem_with(device.path()), AllOf(HasSubstr(device.path()), HasSubstr("busy")));
}

TEST(Serial, AMissingPermissionNamesTheDialoutGroup) {
    const PseudoTerminal device;
    fs::permissions(device.path(), fs::perms::none);

    // Root may open anything, so this thread acts as nobody for a moment. For other users this changes nothing.
    const int self = setfsuid(65534);
    const std::string problem = problem_with(device.path());
    setfsuid(self);
    EXPECT_THAT(problem, AllOf(HasSubstr(device.path()), HasSubstr("dialout")));
}

TEST(LiveAnalysis, CountsWhatItCannotKeepUpWith) {
    LiveAnalysis analysis;
    const auto stream = std::make_shared<StreamInfo>(StreamInfo{.channels = {{"ECG", "mV", 250}}});
    const int64_t length = 600'000;
    const std::vector counts(1, std::vector(length, 0.0));
    int64_t sent = 0;
    for (; sent < 200 * length && analysis.load().skipped_samples == 0; sent += length) {
        analysis.push({stream, 250, 250, {}, {sent, length, counts}});
    }
    EXPECT_GT(analysis.load().skipped_samples, 0);
    EXPECT_TRUE(eventually([&] {
        const auto news = analysis.take();
        return !news.empty() && !news[0].update.runs.empty() &&
               news[0].update.runs.back().first_sample > sent - length - 250;
    }));
}

}  // namespace
}  // namespace tactus::test
