#include "core/record/formats.h"
#include "tests/support/signals.h"
#include "tests/ui/window.h"
#include "ui/resting/median_view.h"
#include "ui/resting/resting_page.h"
#include "ui/review/review_page.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

class TwelveLead : public Window {
protected:
    const std::optional<ui::RestingSheet>& sheet(const char* pane = "resting_ecg") {
        return dynamic_cast<ui::RestingPane&>(part<QStackedWidget>(pane)).sheet();
    }
    ui::RestingPage& page() { return dynamic_cast<ui::RestingPage&>(part<QFrame>("resting")); }

    std::string written(const char* name, const PatientSettings& patient, double duration_s) {
        const Ecg ecg = simulate(patient, duration_s, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
        MemoryRecord record("made-up", ecg.channels, ecg.leads);
        format_for_writing(name).write(record, folder / name);
        return folder / name;
    }
};

TEST_F(TwelveLead, OneKeyTakesAndKeepsTheLastTenSecondsAndADischargeClearsThem) {
    window.bed().send(&Bed::set_patient, PatientDetails{"Subject 4"});
    open("replay:" + written("af.edf", clean(Rhythm::af), 120) + "?speed=5");
    EXPECT_TRUE(soon([&] {
        QTest::keyClick(&window, Qt::Key_F12);
        QTest::qWait(500);
        return sheet().has_value();
    }));
    ASSERT_TRUE(sheet());
    EXPECT_TRUE(page().isVisible());
    EXPECT_EQ(sheet()->ecg.rhythm.name, "af");
    const auto kept = open_record(sheet()->files.at(0));
    EXPECT_EQ(kept->info().duration_s(), 10);
    EXPECT_THAT(kept->info().patient, HasSubstr("Subject 4"));
    EXPECT_LE(window.minimumSizeHint().width(), 1280);

    window.bed().send(&Bed::discharge);
    EXPECT_FALSE(sheet());
    click("take_twelve");
    EXPECT_THAT(text("resting_message"), HasSubstr("Nothing was taken"));
}

TEST_F(TwelveLead, ComesFromReviewFollowsADraggedBorderAndStandsBesideAnEarlierOne) {
    window.resize(1920, 1080);
    window.show();
    ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
    window.review(ui::qstring(written("now.edf", clean(), 10)));
    ASSERT_TRUE(soon([&] { return part<ui::ReviewPage>("review").document().is_analyzed(); }));
    auto& paper = part<ui::PaperView>("paper");
    paper.repaint();
    ASSERT_GT(paper.span().end_s, 11);
    EXPECT_NEAR(paper.lanes().at(lead::v6).span.end_s, 10, 0.01);

    QTest::keyClick(&window, Qt::Key_F12);
    ASSERT_TRUE(soon([&] { return sheet().has_value(); }));
    click("medians_tab");
    QTest::qWait(0);
    const resting::Borders found = sheet()->ecg.median.borders;
    const double qt_ms = sheet()->ecg.measurements.qt_ms.value();
    auto& median = part<ui::MedianView>("median_beats");
    const QPoint from(qRound(median.x_of(*found.t_off_s)), 100);
    const QPoint to(qRound(median.x_of(*found.t_off_s + 0.12)), 100);
    QTest::mousePress(&median, Qt::LeftButton, {}, from);
    QTest::mouseMove(&median, to);
    QTest::mouseRelease(&median, Qt::LeftButton, {}, to);
    EXPECT_NEAR(sheet()->ecg.measurements.qt_ms.value(), qt_ms + 120, 1);
    EXPECT_THAT(text("resting_findings"), HasSubstr("Long QT"));
    click("reset_borders");
    EXPECT_EQ(sheet()->ecg.measurements.qt_ms, qt_ms);

    page().open(ui::qstring(written("before.edf", clean(Rhythm::block1), 10)), true);
    ASSERT_TRUE(soon([&] { return sheet("earlier_ecg").has_value(); }));
    EXPECT_TRUE(part<QStackedWidget>("earlier_ecg").isVisible());
    EXPECT_GT(sheet("earlier_ecg")->ecg.measurements.pr_ms.value(), sheet()->ecg.measurements.pr_ms.value() + 40);
}

}  // namespace
}  // namespace tactus::test
