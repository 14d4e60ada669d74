#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QScreen>
#include <QTest>

#include "core/record/formats.h"
#include "device/emulation/emulated_port.h"
#include "tests/support/signals.h"
#include "tests/ui/window.h"
#include "ui/shared/lane.h"
#include "ui/shared/theme.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

int pixels_of(const QImage& image, const QColor& colour, const QRect& area) {
    int count = 0;
    for (int y = area.top(); y <= area.bottom(); ++y) {
        for (int x = area.left(); x <= area.right(); ++x) count += image.pixel(x, y) == colour.rgb();
    }
    return count;
}

using Monitor = Window;

TEST_F(Monitor, ShowsTheSimulatedPatientsTraceMarksAndRate) {
    open("sim:normal?breathing=0");
    EXPECT_EQ(text("heart_rate"), "---");
    EXPECT_EQ(text("badge"), "SIMULATED");
    ASSERT_TRUE(shows("heart_rate", "80"));
    const QRect plot = lane_picture().rect().adjusted(ui::Lane::gutter_px, 0, 0, 0);
    EXPECT_GT(pixels_of(lane_picture(), ui::colour::ecg, plot), 300);
    EXPECT_TRUE(soon([&] { return pixels_of(lane_picture(), ui::colour::atrial, plot) > 10; }));

    click("marks");
    EXPECT_EQ(pixels_of(lane_picture(), ui::colour::atrial, plot), 0);

    QTest::keyClick(&part<QComboBox>("adjust"), Qt::Key_End);
    EXPECT_TRUE(shows("heart_rate", "---"));
}

TEST_F(Monitor, MeasuresASerialDevicesRateAndShowsUnplugging) {
    auto device = std::make_unique<EmulatedPort>(SourceSpec::parse("text:x"), SourceSpec::parse("sim:tachy?rate=250"),
                                                 EmulationOptions{"II"});
    open("text:" + device->path());
    QElapsedTimer clock;
    clock.start();
    ASSERT_TRUE(soon([&] {
        device->advance(static_cast<double>(clock.nsecsElapsed()) / 1e9);
        return std::abs(part<QLabel>("heart_rate").text().toInt() - 120) <= 2;
    }));
    EXPECT_THAT(text("link"), testing::ContainsRegex("2[45][0-9]\\.[0-9] Hz measured"));
    EXPECT_FALSE(part<QPushButton>("gain").isEnabled());

    device.reset();
    ASSERT_TRUE(shows("notice", "unplugged"));
    EXPECT_EQ(text("heart_rate"), "---");
}

TEST_F(Monitor, FreezeHoldsThePictureWhileRecordingGoesOn) {
    open("sim:normal");
    ASSERT_TRUE(soon([&] { return window.findChild<QWidget*>("lane") != nullptr; }));
    click("record");
    QTest::keyClick(&window, Qt::Key_Space);
    QCoreApplication::processEvents();
    const QImage frozen = lane_picture();
    ASSERT_TRUE(soon([&] { return part<QPushButton>("record").text().section(':', -1).toInt() >= 2; }));
    EXPECT_EQ(lane_picture(), frozen);
    click("freeze");
    EXPECT_TRUE(soon([&] { return lane_picture() != frozen; }));

    const auto path = stop_recording();
    EXPECT_EQ(path.parent_path(), folder / "recordings");
    EXPECT_THAT(text("message"), HasSubstr(path.string()));
    EXPECT_EQ(open_record(path)->info().channels.size(), 12U);
    EXPECT_GE(open_record(path)->info().duration_s(), 2);
}

TEST_F(Monitor, SaysSoWhenItCannotRecord) {
    folder.write("recordings", "a file is in the way");
    open("sim:normal");
    click("record");
    EXPECT_TRUE(shows("message", "Cannot record"));
    EXPECT_FALSE(part<QPushButton>("record").isChecked());
}

TEST_F(Monitor, LeadsAndFiltersAreChosenFromMenus) {
    open("sim:normal");
    const auto lanes = [&] { return window.findChildren<QWidget*>("lane").size(); };
    ASSERT_TRUE(soon([&] { return lanes() == 3; }));
    choose("leads", "All");
    EXPECT_EQ(lanes(), 12);
    choose("leads", "Top one only");
    choose("leads", "aVF");
    EXPECT_EQ(part<QPushButton>("leads").text(), "I, aVF");
    choose("filter", "Notch at 60 Hz");
    EXPECT_EQ(part<QPushButton>("filter").text(), "0.5–40 Hz, notch 60");
    EXPECT_EQ(part<QPushButton>("filter").toolTip(), "Monitor 0.5–40 Hz, notch 60");
}

TEST_F(Monitor, ThePickerExplainsABadSourceAndConnectsToAGoodOne) {
    open("sim:normal");
    click("source");
    part<QComboBox>("protocol").setCurrentText("Replay of a record");
    part<QLineEdit>("record").setText(ui::qstring(folder / "<b>a.csv"));
    QTest::keyClick(&part<QLineEdit>("record"), Qt::Key_Return);
    EXPECT_TRUE(shows("problem", "<b>a.csv"));
    EXPECT_EQ(part<QLabel>("problem").textFormat(), Qt::PlainText);
    EXPECT_EQ(text("badge"), "SIMULATED");

    folder.write("<b>a.csv", "time_s,II\n0,1\n0.004,2\n");
    QTest::keyClick(&part<QLineEdit>("record"), Qt::Key_Return);
    EXPECT_TRUE(shows("badge", "REPLAY"));
    EXPECT_TRUE(shows("notice", "ended"));
}

TEST(Lane, APulseThatHasStoppedIsNotMagnified) {
    ui::Trace trace({.name = "PPG", .rate_hz = 100, .counts_per_unit = 1e4}, 100);
    const auto lane = ui::Lane::make(trace);
    lane->widget().resize(600, 200);
    lane->widget().show();
    ASSERT_TRUE(QTest::qWaitForWindowExposed(&lane->widget()));
    const auto height_after = [&](float size) {
        TraceRun run{0, trace.end_sample()};
        for (int i = 0; i < 1000; ++i) run.values.push_back(size * std::sin(static_cast<float>(i) / 10));
        trace.write(run);
        lane->sweep_to(trace.end_sample());
        lane->refit();
        const QImage image = lane->widget().grab().toImage();
        int rows = 0;
        for (int y = 0; y < image.height(); ++y) rows += pixels_of(image, ui::colour::pulse, {100, y, 400, 1}) > 0;
        return rows;
    };
    EXPECT_GT(height_after(1), 120);
    lane->set_state({.holds_gain = true});
    EXPECT_LT(height_after(0.05F), 15);
    lane->set_state({});
    EXPECT_GT(height_after(0.05F), 120);
}

TEST(Lane, StripByStripGivesTheSamePictureAsAllAtOnce) {
    for (const double rate_hz : {128, 2000}) {
        Ecg ecg = simulate({.rate_hz = rate_hz}, 9);
        ecg.alter(0, {5.2, 5.5}, [](double, double) { return missing_sample; });
        ui::Trace trace(ecg.channels[0], rate_hz);
        trace.write({0, 0, {ecg.leads[0].begin(), ecg.leads[0].end()}});
        for (const TrueBeat& beat : ecg.truth) trace.add({0, "r", std::llround(beat.r_s * rate_hz)});
        const auto lane = ui::Lane::make(trace);
        QWidget& widget = lane->widget();
        widget.setGeometry(20, 20, ui::Lane::gutter_px + 516, 200);
        widget.show();
        ASSERT_TRUE(QTest::qWaitForWindowExposed(&widget));
        for (int64_t sample = 0; sample < trace.end_sample(); sample += std::llround(0.03 * rate_hz)) {
            lane->sweep_to(sample);
            QCoreApplication::processEvents();
        }
        const QImage swept = widget.screen()->grabWindow(widget.winId()).toImage();
        const QImage whole = widget.grab().toImage();
        ASSERT_EQ(swept.size(), whole.size());
        int worst = 0;
        for (int y = 0; y < whole.height(); ++y) {
            for (int x = 0; x < whole.width(); ++x) {
                worst = std::max(worst, std::abs(qGreen(swept.pixel(x, y)) - qGreen(whole.pixel(x, y))));
            }
        }
        EXPECT_LT(worst, 16) << rate_hz;
        EXPECT_GT(pixels_of(whole, ui::colour::ecg, whole.rect()), 300);

        // The gap lies just after the sweep's return to the left edge.
        EXPECT_EQ(pixels_of(whole, ui::colour::ecg, {ui::Lane::gutter_px + 8, 0, 22, 200}), 0);
    }
}

}  // namespace
}  // namespace tactus::test
