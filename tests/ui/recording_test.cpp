#include <QMessageBox>

#include "core/record/formats.h"
#include "tests/support/board.h"
#include "tests/support/stallable_disk.h"
#include "tests/ui/window.h"

namespace tactus::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// The disk comes first, so that it covers the window's threads.
class Night : protected StallableDisk, public Window {
protected:
    ~Night() override { resume(); }

    void record_a_second() {
        click("record");
        ASSERT_TRUE(soon([&] { return recorded_s() > 1; }));
    }
};

TEST_F(Night, QuittingWhileRecordingAsks) {
    open("sim:normal");
    record_a_second();
    EXPECT_FALSE(window.close());
    click("keep_recording");
    EXPECT_TRUE(window.isVisible() && window.bed().now().is_recording());
    ASSERT_TRUE(soon([&] { return !window.findChild<QMessageBox*>(); }));
    EXPECT_FALSE(window.close());
    click("quit");
    EXPECT_TRUE(
        soon([&] { return !window.isVisible() && bed.snapshot()->recordings[0].state == RecordingState::saved; }));
}

TEST_F(Night, ADeletedFolderAndAFullDiskAreAlarmsAndTheRecordingIsWhole) {
    open("sim:normal");
    record_a_second();
    std::filesystem::remove_all(folder / "recordings");
    ASSERT_TRUE(shows("technical_alarm", "Recording stopped: the file was deleted"));
    ASSERT_TRUE(shows("message", "The recording goes on in"));
    fail(folder / "recordings", ENOSPC);
    ASSERT_TRUE(shows("technical_alarm", "Recording stopped: the disk is full"));
    EXPECT_TRUE(shows("message", "The samples wait in memory"));
    resume();
    ASSERT_TRUE(soon([&] { return text("technical_alarm").empty(); }));
    const auto recording = open_record(stop_recording());
    EXPECT_EQ(recording->info().duration_s(), recorded_s());
    EXPECT_TRUE(find_gaps(*recording).empty());
}

TEST_F(Night, AnAlarmThatIsRunningIsStoredAndStaysWhenItsLinkIsLost) {
    Board board(PatientSettings{.rhythm = Rhythm::vf});
    open(board.source(500));
    ASSERT_TRUE(shows("alarm", "Ventricular fibrillation"));
    record_a_second();
    board.unplug();
    ASSERT_TRUE(shows("alarm", "Ventricular fibrillation (state unknown)"));
    click("acknowledge");
    const double lost_s = window.bed().now().elapsed_s;
    ASSERT_TRUE(soon([&] { return window.bed().now().elapsed_s > lost_s + 6; }));
    EXPECT_THAT(text("alarm"), HasSubstr("(state unknown)"));
    EXPECT_THAT(open_record(stop_recording())->info().notes,
                Contains(testing::FieldsAre(0, "alarm", "Ventricular fibrillation")));
}

TEST_F(Night, TheElapsedTimeGoesOnDuringLeadOff) {
    Board board(PatientSettings{});
    open(board.source(500).substr(0, board.source(500).find('?')));
    record_a_second();
    board.set_line([](int64_t) { return "!"; });
    ASSERT_TRUE(shows("technical_alarm", "Lead off"));
    const auto shown_s = [&] { return part<QPushButton>("record").text().section(':', -1).toInt(); };
    const int before_s = shown_s();
    EXPECT_TRUE(soon([&] { return shown_s() >= before_s + 3; }));
}

TEST_F(Night, TheSimulatorsValuesStayOutOfARealDevicesTrend) {
    const auto rates = [&] {
        std::vector<float> all;
        window.bed().now().trend->for_each_since(0, [&](const Trend::Point& point) { all.push_back(point.values[0]); });
        return all;
    };
    open("sim:normal?bpm=110&breathing=0");
    ASSERT_TRUE(shows("heart_rate", "110"));
    ASSERT_THAT(rates(), Contains(testing::Gt(100)));
    const Board board(PatientSettings{.breathing = 0});
    open(board.source(500));
    open("sim:normal?bpm=110&breathing=0");
    ASSERT_TRUE(shows("heart_rate", "80"));
    EXPECT_THAT(rates(), testing::Not(Contains(testing::Gt(100))));
    EXPECT_THAT(rates(), Contains(testing::Gt(70)));
}

}  // namespace
}  // namespace tactus::test
