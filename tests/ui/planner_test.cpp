#include <QComboBox>
#include <QDoubleSpinBox>
#include <QTreeWidget>

#include <numbers>

#include "tests/ui/window.h"
#include "ui/shared/lane.h"

namespace tactus::test {
namespace {

class Planner : public Window {};

TEST_F(Planner, AppliesAChoiceToARunningNodeAndRunsTheExperiment) {
    open("sim:normal");
    window.bed().send(&Bed::open_demo);
    click("devices_tab");
    click("link_planner");
    part<QDoubleSpinBox>("plan_link").setValue(300);
    EXPECT_FALSE(part<QPushButton>("apply_plan").isEnabled());
    part<QDoubleSpinBox>("plan_link").setValue(4800);
    auto& choices = part<QTreeWidget>("choices");
    for (QTreeWidgetItem* row : choices.findItems("100 Hz", Qt::MatchExactly)) {
        if (row->text(1) == "8") choices.setCurrentItem(row);
    }

    click("experiment_tab");
    auto& errors = part<QTreeWidget>("mean_errors");
    ASSERT_TRUE(soon([&] { return errors.topLevelItemCount() == 6; }));
    EXPECT_LT(errors.topLevelItem(2)->text(3).toDouble(), errors.topLevelItem(1)->text(3).toDouble());
    auto& signal = part<QComboBox>("experiment_signal");
    EXPECT_EQ(signal.count(), 11);

    click("plan_tab");
    click("apply_plan");
    ASSERT_TRUE(soon([&] { return sources().back().spec.value("bits") == "8"; }));
    EXPECT_EQ(sources().size(), 3U);
    EXPECT_TRUE(soon([&] { return sources().back().status.rate_hz == 100 && sources().back().status.samples > 50; }));
}

/// How far apart the highest and the lowest of a 20 Hz wave's peaks are drawn, at 130 samples a second.
int flicker_px(Order order) {
    ui::Trace trace({.name = "II", .unit = "mV"}, 130);
    TraceRun run;
    for (int i = 0; i < 130; ++i)
        run.values.push_back(static_cast<float>(std::sin(2 * std::numbers::pi * 20 * i / 130)));
    trace.write(run);
    const auto lane = ui::Lane::make(trace);
    lane->widget().resize(1400, 900);
    lane->set_view({.pixels_per_s = 1000, .pixels_per_mv = 400, .order = order});
    lane->sweep_to(130);
    const QImage picture = lane->widget().grab().toImage();
    std::vector<int> tops;
    for (int cycle = 2; cycle < 18; ++cycle) {
        const auto has_ink = [&](int y) {
            const QImage row = picture.copy(ui::Lane::gutter_px + 50 * cycle, y, 25, 1);
            for (int x = 0; x < row.width(); ++x) {
                if (row.pixelColor(x, 0).green() > 120) return true;
            }
            return false;
        };
        tops.push_back(0);
        while (tops.back() < 899 && !has_ink(tops.back())) ++tops.back();
    }
    return std::ranges::max(tops) - std::ranges::min(tops);
}

TEST(Curve, ThirdOrderKeepsThePeaksOfASlowSourceSteady) {
    // The samples miss the peaks by 1/8 and 3/8 of their spacing in turn, which costs 0.7% and 6.5% of 400 pixels.
    EXPECT_NEAR(flicker_px(Order::linear), 23, 1);
    EXPECT_LT(flicker_px(ui::LaneView().order), 10);
}

TEST_F(Planner, TheCurveAndItsDotsAreChosenOnTheMonitor) {
    open("sim:normal?rate=128");
    ASSERT_TRUE(soon([&] { return sources()[0].status.samples > 300; }));
    click("freeze");
    const QImage third = lane_picture();
    choose("curve", "Steps (zero order)");
    const QImage zero = lane_picture();
    choose("curve", "True samples as dots");
    EXPECT_NE(zero, third);
    EXPECT_NE(lane_picture(), zero);
}

}  // namespace
}  // namespace tactus::test
