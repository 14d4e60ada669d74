#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QHeaderView>
#include <QTableView>

#include "tests/support/program.h"
#include "tests/ui/review.h"
#include "ui/variability/tachogram_view.h"
#include "ui/variability/variability_page.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class VariabilityPage : public Review {
protected:
    /// Five minutes at rest and four standing, in a recording with those phases.
    void SetUp() override {
        Ecg ecg = simulate({.bpm = 60, .rate_hz = 250}, 300);
        const Ecg standing = simulate({.bpm = 66, .rate_hz = 250}, 240);
        ecg.leads[0].insert(ecg.leads[0].end(), standing.leads[0].begin(), standing.leads[0].end());
        MemoryRecord record("made-up", ecg.channels, ecg.leads);
        record.set_annotations({{0, '"', "Phase: <b>rest", 300}, {300, '"', "Phase: =stand", 240}});
        path = folder / "study.edf";
        format_for_writing(path).write(record, path);
        window.show_page(ui::Page::variability);
        drop(path);
        ASSERT_TRUE(settles());
    }

    const ui::StudyState& state() { return part<ui::VariabilityPage>("variability").state(); }
    bool settles() {
        return soon([&] { return state().is_complete(); });
    }

    std::vector<std::string> cells(const QString& title) {
        const QAbstractItemModel& model = *part<QTableView>("segments").model();
        std::vector<std::string> texts;
        for (int row = 0; row < model.rowCount(); ++row) {
            for (int i = 0; i < model.columnCount() && model.headerData(row, Qt::Vertical) == title; ++i)
                texts.push_back(model.index(row, i).data().toString().toStdString());
        }
        return texts;
    }

    void drag_over(double from_s, double to_s, bool on_tab = false) {
        auto& view = part<ui::TachogramView>("tachogram");
        const auto at = [&](double time_s) {
            return QPoint(qRound(view.axis().x_of(time_s)), qRound(view.axis().rect.top()) + (on_tab ? -10 : 40));
        };
        QTest::mousePress(&view, Qt::LeftButton, {}, at(from_s));
        QTest::mouseMove(&view, at(to_s));
        QTest::mouseRelease(&view, Qt::LeftButton, {}, at(to_s));
        ASSERT_TRUE(settles());
    }

    std::string written(const char* button, const char* name) {
        click(button);
        auto& dialog = part<QFileDialog>("study_file");
        dialog.findChild<QLineEdit*>("fileNameEdit")->setText(ui::qstring(folder / name));
        static_cast<QDialog&>(dialog).accept();
        EXPECT_TRUE(shows("study_message", name));
        return contents_of(folder / name);
    }
};

TEST_F(VariabilityPage, ShowsThePhasesSideBySideAndWritesWhatTheCommandPrints) {
    part<QComboBox>("segment_choice").setCurrentText("Phases and marks");
    part<QCheckBox>("detrend").click();
    ASSERT_TRUE(settles());
    EXPECT_THAT(numbers(cells("Heart rate, /min")),
                ElementsAre(testing::DoubleNear(60, 1), testing::DoubleNear(66, 1)));
    click("study_bands");
    part<QDoubleSpinBox>("hf_to").setValue(0.1);
    EXPECT_FALSE(part<QPushButton>("go").isEnabled());
    part<QDoubleSpinBox>("hf_to").setValue(0.5);
    QTest::mouseClick(part<QDialog>("method_dialog").findChild<QPushButton*>("go"), Qt::LeftButton);
    ASSERT_EQ(state().choice().bands.value().hf_to_hz, 0.5);
    ASSERT_TRUE(settles());
    const std::string table = written("study_csv", "table.csv");
    EXPECT_EQ(table, cli({"hrv", path, "--between-marks", "--detrend", "--bands", "0.0033,0.04,0.15,0.5"}).out);
    EXPECT_THAT(table, HasSubstr(",'=stand,"));
    EXPECT_THAT(written("study_pdf", "report.pdf"), testing::StartsWith("%PDF"));
    EXPECT_TRUE(cells("HF, Lomb, ms²").empty());
    part<QComboBox>("spectrum_method").setCurrentIndex(1);
    EXPECT_EQ(cells("HF, Lomb, ms²").size(), 2);
    EXPECT_LE(window.minimumSizeHint().width(), 1280);
}

TEST_F(VariabilityPage, AColumnIsWideEnoughForItsNameAndAVeryLongOneIsElided) {
    const Ecg ecg = simulate({.bpm = 60, .rate_hz = 250}, 60);
    MemoryRecord record("made-up", ecg.channels, ecg.leads);
    record.set_annotations(
        {{0, '"', "Phase: slow breathing", 30}, {30, '"', "Phase: recovery after the second bout of exercise", 30}});
    format_for_writing(folder / "names.edf").write(record, folder / "names.edf");
    drop(folder / "names.edf");
    ASSERT_TRUE(soon([&] { return cells("End") == std::vector<std::string>{"1:00"}; }));
    part<QComboBox>("segment_choice").setCurrentText("Phases and marks");
    const QHeaderView& header = *part<QTableView>("segments").horizontalHeader();
    ASSERT_TRUE(soon([&] { return header.count() == 2; }));
    const auto name = [&](int i) { return header.model()->headerData(i, Qt::Horizontal).toString().toStdString(); };
    EXPECT_EQ(name(0), "⚠ slow breathing");
    EXPECT_THAT(name(1), testing::AllOf(testing::StartsWith("⚠ recovery"), testing::EndsWith("…")));
    for (const int i : {0, 1}) EXPECT_GE(header.sectionSize(i), header.sectionSizeHint(i));
}

TEST_F(VariabilityPage, SegmentsAreDrawnMovedAndKeptAndACorrectionInReviewCounts) {
    drag_over(100, 200);
    drag_over(400, 500);
    drag_over(450, 420, true);
    drag_over(200, 260);
    const auto is_at = [](double start_s, double end_s) {
        return testing::Field(&StudySegment::span,
                              testing::FieldsAre(testing::DoubleNear(start_s, 1.1), testing::DoubleNear(end_s, 1.1)));
    };
    EXPECT_THAT(state().segments(), ElementsAre(is_at(100, 260), is_at(370, 470)));
    EXPECT_THAT(cells("Corrected, %"), ElementsAre("0.0", "0.0"));
    EXPECT_THAT(text("segment_warning"), HasSubstr("Segment 1: too short for VLF"));

    auto& view = part<ui::TachogramView>("tachogram");
    QTest::mouseDClick(&view, Qt::LeftButton, {}, {qRound(view.axis().x_of(150)), 100});
    ASSERT_TRUE(paper().isVisible() && paper().span().contains(150));
    paper().repaint();
    correct(label_at(document().interpretation().beats_in({150, 152}).front().time_s), "Delete this beat");
    window.show_page(ui::Page::variability);
    ASSERT_TRUE(soon([&] { return cells("Corrected, %") == std::vector<std::string>{"0.6", "0.0"}; }));

    QTest::keyClick(&view, Qt::Key_Delete);
    settings.wait_until_written();
    SettingsFile stored(store.settings_path());
    ui::StudyState again(document(), stored);
    again.follow_record();
    EXPECT_THAT(again.segments(), ElementsAre(is_at(370, 470)));
}

}  // namespace
}  // namespace tactus::test
