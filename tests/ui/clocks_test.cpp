#include <QChartView>
#include <QCheckBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QTreeWidget>
#include <QXYSeries>

#include "core/record/tactus/live_recording.h"
#include "tests/support/clock_world.h"
#include "tests/ui/window.h"

namespace tactus::test {
namespace {

class Clocks : public Window {
protected:
    void SetUp() override {
        open("sim:normal");
        click("clocks_tab");
    }

    int points_of(const char* chart, const QString& series) {
        for (QAbstractSeries* each : part<QChartView>(chart).chart()->series()) {
            if (each->name() == series) return static_cast<QXYSeries*>(each)->count();
        }
        return -1;
    }

    void answer_file_dialog(const std::string& path) {
        auto& dialog = part<QFileDialog>("QFileDialog");
        dialog.findChild<QLineEdit*>("fileNameEdit")->setText(ui::qstring(path));
        static_cast<QDialog&>(dialog).accept();
    }
};

TEST_F(Clocks, OneClickStartsThreeNodesWhoseLagCanBeCorrected) {
    EXPECT_EQ(text("clock_drift"), "---");
    click("demo");
    ASSERT_TRUE(soon([&] { return sources().size() == 3; }));
    EXPECT_TRUE(shows("badge", "EMULATED"));
    auto& nodes = part<QTreeWidget>("nodes");
    ASSERT_TRUE(soon([&] { return nodes.topLevelItemCount() == 3 && nodes.topLevelItem(2)->text(1) == "locked"; }));
    ASSERT_TRUE(soon([&] { return points_of("offset_chart", "polls") > 30; }));
    EXPECT_EQ(points_of("offset_chart", "regulator"), 0);
    part<QCheckBox>("regulator").click();
    EXPECT_GT(points_of("offset_chart", "regulator"), 30);

    click("measure_lag");
    ASSERT_TRUE(shows("lags", "BLE node is"));
    click("store_lag");
    EXPECT_NEAR(sources()[2].spec.number("lag").value(), 15, 7);
    EXPECT_TRUE(store.devices().empty()) << "an emulated node is not remembered";

    open("text:/dev/tty-none");
    EXPECT_EQ(sources().size(), 1U);
    click("demo");
    EXPECT_TRUE(shows("clocks_note", "Disconnect /dev/tty-none first"));
}

TEST_F(Clocks, ARecordingsClocksAreShownAndItsLogExported) {
    ClockWorld world{.fast_by = -250e-6};
    LiveRecording file(folder / "r.tactus");
    RecordingWriter& writer = file.writer();
    const size_t clock = writer.add_clock({"node:<b>port</b>", world.scale});
    writer.add_stream("node", std::array{Channel{"II", "mV", 250}}, 0, clock);
    for (const auto& exchange : world.ask_between(0, 700)) writer.note_poll(clock, exchange.poll);
    file.finish();

    click("open_clocks");
    answer_file_dialog(folder / "r.tactus");
    ASSERT_TRUE(shows("clock_drift", " ppm"));
    EXPECT_NEAR(std::stod(text("clock_drift")), 250, 3);
    EXPECT_GT(points_of("offset_chart", "rejected"), 10);
    EXPECT_GT(points_of("trip_chart", "polls"), 200);
    EXPECT_EQ(part<QTreeWidget>("log").topLevelItemCount(), 12);

    click("export_log");
    answer_file_dialog(folder / "log.bin");
    ASSERT_TRUE(soon([&] { return std::filesystem::exists(folder / "log.bin"); }));
    EXPECT_EQ(contents_of(folder / "log.bin").size(), 12U * 16);
    click("live_clocks");
    EXPECT_EQ(part<QTreeWidget>("log").topLevelItemCount(), 0);
    click("open_clocks");
    answer_file_dialog(folder / "log.bin");
    EXPECT_TRUE(soon([&] { return part<QTreeWidget>("log").topLevelItemCount() == 12; }));

    click("open_clocks");
    answer_file_dialog(folder.write("bad.bin", "short"));
    EXPECT_TRUE(shows("clocks_note", "bad.bin: 5 bytes"));
}

}  // namespace
}  // namespace tactus::test
