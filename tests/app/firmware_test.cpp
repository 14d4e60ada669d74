#include <csignal>

#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace tactus::test {
namespace {

/// On a busy computer the simulated chip falls behind the clock, so its own minute is waited for.
TEST(Firmware, TheSketchRecordsAMinuteWithNoGap) {
    const Folder folder;
    const Outcome compiled = Program({folder / "sketch"}, source_path("tests/firmware/compile-sketch")).finish();
    ASSERT_EQ(compiled.status, 0) << compiled.err;
    Program uno({folder / "sketch/ad8232_node.elf", "sim:normal?bpm=75&breathing=0"}, program_path("../tests/uno"));
    Program monitor(
        {"monitor", "--source", "node:" + uno.read_line(), "--seconds", "240", "--out", folder / "r.tactus"});
    int beats = 0;
    for (std::string line; beats < 77 && !(line = monitor.read_line()).empty();)
        beats += line.find(R"("type":"beat")") != std::string::npos;
    monitor.signal(SIGINT);
    const Outcome outcome = monitor.finish();
    ASSERT_EQ(outcome.status, 0) << outcome.err;

    const auto record = open_record(folder / "r.tactus");
    const std::vector<double> counts = record->read_all(0);
    EXPECT_GE(counts.size(), 60U * 250);
    EXPECT_TRUE(find_gaps(*record).empty());
    EXPECT_THAT(counts, testing::Each(testing::AllOf(testing::Gt(200), testing::Lt(675))));

    // In samples, which the chip's own clock has timed.
    const std::vector<double> times_s =
        numbers(column(cli({"beats", folder / "r.tactus", "--no-waves"}).out, "time_s"));
    ASSERT_GE(times_s.size(), 75U);
    for (size_t i = 1; i < times_s.size(); ++i)
        EXPECT_NEAR((times_s[i] - times_s[i - 1]) * record->info().channels[0].rate_hz, 200, 1.5) << i;
}

}  // namespace
}  // namespace tactus::test
