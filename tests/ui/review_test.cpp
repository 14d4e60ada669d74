#include "tests/ui/review.h"

#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QInputDialog>
#include <QPlainTextEdit>
#include <QProgressBar>

#include "tests/support/program.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

TEST_F(Review, OpensEditsUndoesAndFindsItsEditsAgain) {
    open_patient();
    const std::string original = contents_of(folder / "patient.atr");
    EXPECT_EQ(result("Mean"), "80 /min");
    const int beats = std::stoi(result("Beats"));

    QTest::mouseClick(&paper(), Qt::LeftButton, {}, label_at(beat(3).time_s));
    QTest::keyClick(&paper(), Qt::Key_S);
    EXPECT_EQ(result("S, "), "1");
    EXPECT_FALSE(part<QPushButton>("silence").isChecked());
    QTest::mouseClick(&paper(), Qt::LeftButton, {}, label_at(beat(5).time_s));
    QTest::keyClick(&paper(), Qt::Key_Delete);
    EXPECT_EQ(std::stoi(result("Beats")), beats - 1);
    QTest::keyClick(&paper(), Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(std::stoi(result("Beats")), beats);
    click("redo");
    EXPECT_EQ(std::stoi(result("Beats")), beats - 1);

    const double added_s = beat(6).time_s + 0.4;
    QTest::mouseDClick(&paper(), Qt::LeftButton, {}, label_at(added_s));
    EXPECT_NEAR(beat(7).time_s, added_s, 0.01);
    drag(label_at(added_s), label_at(added_s + 0.15));
    EXPECT_NEAR(beat(7).time_s, added_s + 0.15, 0.01);
    const double t_s = *beat(1).mark_s(Point::t);
    const QPoint t_peak = paper().lanes().at(beat(1).channel).point_at(t_s)->toPoint();
    drag(t_peak, {label_at(t_s - 0.08).x(), t_peak.y()});
    EXPECT_NEAR(*beat(1).mark_s(Point::t), t_s - 0.08, 0.01);

    const std::vector<CompactBeat> edited = document().interpretation().beats;
    click("analyse");
    ASSERT_TRUE(soon([&] { return document().doing().isEmpty(); }));
    EXPECT_EQ(document().interpretation().beats, edited);
    ASSERT_TRUE(soon(
        [&] { return corrections::EditStore(*open_record(path), store.corrections_folder()).steps().size() == 5; }));
    ui::MainWindow later(bed, settings, store, {});
    later.review(ui::qstring(path));
    const ui::Document& again = later.findChild<ui::ReviewPage*>()->document();
    ASSERT_TRUE(soon([&] { return again.is_analyzed(); }));
    EXPECT_EQ(again.interpretation().beats, edited);
    EXPECT_TRUE(again.can_undo());
    EXPECT_EQ(contents_of(folder / "patient.atr"), original);
}

TEST_F(Review, GoesToADifference) {
    open_patient();
    click("differences_tab");
    auto& differences = part<QTreeWidget>("differences");
    ASSERT_EQ(differences.topLevelItemCount(), 1);
    differences.setCurrentItem(differences.topLevelItem(0));
    EXPECT_NEAR(paper().middle_s(), beat(30).time_s, 0.05);
}

TEST_F(Review, MarksNoiseWritesNotesAndExportsTheSelection) {
    open_patient();
    drag({label_at(2).x(), 60}, {label_at(5).x(), 70});
    write("export", folder / "part");
    ASSERT_TRUE(shows("output_message", "Written"));
    const auto exported = open_record(folder / "part.edf");
    EXPECT_NEAR(exported->info().duration_s(), 3, 0.02);
    EXPECT_EQ(exported->info().annotations.size(), 4);

    const int beats = std::stoi(result("Beats"));
    correct({label_at(3).x(), 60}, "Mark the selection as noise");
    EXPECT_EQ(std::stoi(result("Beats")), beats - 4);
    correct({label_at(7).x(), 60}, "Write a note here…");
    auto* note = window.findChild<QInputDialog*>();
    note->setTextValue("<i>dizzy</i>");
    note->accept();
    click("events_tab");
    EXPECT_EQ(part<QTreeWidget>("events").topLevelItem(1)->text(0), "<i>dizzy</i>");
}

TEST_F(Review, AReportAndAnExportOutlastAStallAndTheNextRecord) {
    open_patient();
    const Folder out;
    stall(out / "");
    write("report", out / "a.pdf");
    write("export", out / "a.edf");
    ASSERT_TRUE(soon([&] { return blocked_calls() == 1 && part<QProgressBar>("output_progress").value() == 100; }));
    window.review(ui::qstring(folder.write("other.csv", "time_s,II\n0,1\n0.01,2\n")));
    ASSERT_TRUE(soon([&] { return document().info().duration_s() < 1 && document().is_analyzed(); }));
    EXPECT_THAT(text("output_message"), HasSubstr("Writing"));

    resume();
    ASSERT_TRUE(shows("output_message", "Written: " + out / "a.pdf"));
    EXPECT_THAT(Program({out / "a.pdf", "-"}, "pdftotext").finish().out, HasSubstr("ECG report: patient.hea"));
    click("output_button");
    ASSERT_TRUE(shows("output_message", "Written: " + out / "a.edf"));
    EXPECT_EQ(open_record(out / "a.edf")->info().duration_s(), 40);
}

TEST_F(Review, ACancelledOrFailedExportLeavesTheEarlierFile) {
    open_patient();
    const Folder out;
    out.write("a.edf", "earlier");
    stall(out / "");
    write("export", out / "a.edf");
    ASSERT_TRUE(soon([&] { return blocked_calls() == 1 && part<QProgressBar>("output_progress").value() > 50; }));
    EXPECT_LT(part<QProgressBar>("output_progress").value(), 100);
    click("output_button");
    resume();
    ASSERT_TRUE(shows("output_message", "Cancelled"));
    EXPECT_THAT(out.names(), testing::ElementsAre("a.edf"));
    EXPECT_EQ(contents_of(out / "a.edf"), "earlier");

    write("report", out / "none/a.pdf");
    EXPECT_TRUE(shows("output_message", "Not written: " + out / "none/a.pdf"));
}

TEST_F(Review, ACorrectionWaitsForNoDiskAndIsTakenBackIfItCannotBeStored) {
    open_patient();
    const auto label = [&](size_t index) {
        QTest::mouseClick(&paper(), Qt::LeftButton, {}, label_at(beat(index).time_s));
        QTest::keyClick(&paper(), Qt::Key_V);
    };
    const std::string obstacle = folder.write("corrections", "a file is in the way");
    label(2);
    ASSERT_TRUE(shows("review_message", "Not changed"));
    EXPECT_EQ(result("V, "), "");

    std::filesystem::remove(obstacle);
    stall(folder / "");
    label(3);
    ASSERT_TRUE(soon([&] { return blocked_calls() > 0; }));
    label(4);
    EXPECT_EQ(result("V, "), "2");
    resume();
    window.review(ui::qstring(path));
    ASSERT_TRUE(soon([&] { return document().doing().isEmpty(); }));
    EXPECT_EQ(result("V, "), "2");
}

TEST_F(Review, JumpsToAnEventZoomsAndLaysOutTwelveLeads) {
    open_patient({.later_rhythm = Rhythm::vt, .change_at_s = 100}, 130, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
    EXPECT_EQ(paper().lanes().size(), 13);
    EXPECT_EQ(part<QPushButton>("zoom_usual").text(), "25 mm/s");
    click("next");
    EXPECT_NEAR(paper().middle_s(), 100, 3);
    click("zoom_whole");
    EXPECT_EQ(paper().span().start_s, 0);
    EXPECT_EQ(paper().span().end_s, 130);
}

TEST_F(Review, ShowsItsGuessesAndRemembersTheAnswersForTheSameHeader) {
    const Ecg ecg = simulate({.rate_hz = 250}, 20);
    std::string table = "tick,A0,A1\n";
    for (size_t i = 0; i < ecg.leads[0].size(); ++i)
        table +=
            fmt::format("{},{:.0f},{:.2f}\n", 4 * i, 1000 * ecg.leads[0][i], std::sin(static_cast<double>(i) / 30));
    drop(folder.write("monday.csv", table));
    ASSERT_TRUE(soon([&] { return window.findChild<QComboBox*>("kind_1") != nullptr; }));
    EXPECT_TRUE(shows("import_guesses", "Guessed time column: tick"));
    EXPECT_TRUE(shows("import_summary", "250 samples a second"));
    const auto choose = [&](const char* name, const QString& entry) {
        const QPointer<QComboBox> box = &part<QComboBox>(name);
        box->setCurrentText(entry);
        emit box->activated(box->currentIndex());
        ASSERT_TRUE(soon([&] { return box.isNull(); }));
    };
    choose("kind_1", "Pulse");
    choose("unit_0", "uV");
    click("go");
    ASSERT_TRUE(soon([&] { return document().info().channels[0].unit == "uV"; }));

    window.review(ui::qstring(folder.write("tuesday.csv", table)));
    ASSERT_TRUE(soon([&] { return document().info().origin.ends_with("tuesday.csv"); }));
    EXPECT_EQ(document().info().channels[0].unit, "uV");
    EXPECT_EQ(document().info().channels[1].kind(), ChannelKind::pulse);
    EXPECT_EQ(window.findChild<QDialog*>("import_dialog"), nullptr);
}

TEST_F(Review, AsksForAMissingRateAndKeepsItsRecordWhenAnotherFails) {
    drop(folder.write("bare.txt", "500\n501\n502\n503\n"));
    ASSERT_TRUE(soon([&] { return window.findChild<QDoubleSpinBox*>("file_rate") != nullptr; }));
    EXPECT_THAT(part<QPlainTextEdit>("preview").toPlainText().toStdString(), HasSubstr("501\n502"));
    EXPECT_FALSE(part<QPushButton>("go").isEnabled());
    part<QDoubleSpinBox>("file_rate").setValue(200);
    click("go");
    ASSERT_TRUE(soon([&] { return document().is_analyzed(); }));
    window.review(ui::qstring(folder.write("bad.hea", "bad two\n")));
    EXPECT_TRUE(shows("review_message", "bad.hea"));
    EXPECT_EQ(document().info().duration_s(), 0.02);
}

TEST_F(Review, ALongFileNameDoesNotWidenTheWindow) {
    path = folder / (std::string(180, 'w') + ".edf");
    open_patient();
    EXPECT_LE(window.minimumSizeHint().width(), 1280);
}

}  // namespace
}  // namespace tactus::test
