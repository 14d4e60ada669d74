#include <QComboBox>
#include <QDialog>
#include <QRegularExpression>

#include <nlohmann/json.hpp>

#include "tests/support/program.h"
#include "tests/ui/review.h"
#include "ui/paper/wording.h"
#include "ui/review/episodes_view.h"
#include "ui/review/interval_plot.h"
#include "ui/review/templates_view.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

class Holter : public Review {
protected:
    void open_record_at(const std::string& file) {
        drop(file);
        ASSERT_TRUE(soon(
            [&] { return document().is_open() && document().info().origin == file && document().doing().isEmpty(); }));
    }

    /// A minute with early V beats of one shape.
    void open_bigeminy() {
        ASSERT_EQ(cli({"convert", data("mitdb/119.hea"), path, "--from", "5", "--to", "65"}).status, 0);
        open_record_at(path);
    }

    ui::TileView& tiles(const char* name) { return part<ui::TileView>(name); }
    const std::vector<review::Template>& templates() { return part<ui::TemplatesView>("templates_view").templates(); }
    const std::vector<review::Episode>& episodes() { return part<ui::EpisodesView>("episodes_view").episodes(); }
    const Period& whole() { return document().results().whole; }
    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        QTest::keyClick(window.focusWidget(), key, modifiers);
    }

    void type(const char* name, const QString& words) {
        auto& field = part<QWidget>(name);
        field.setFocus();
        press(Qt::Key_A, Qt::ControlModifier);
        QTest::keyClicks(&field, words);
    }

    void show_kind(const QString& title) {
        auto& kinds = part<QTreeWidget>("episode_kinds");
        kinds.setCurrentItem(kinds.findItems(title, Qt::MatchExactly).value(0));
        tiles("episodes").setFocus();
    }

    /// Its text, as it is laid out.
    std::string print(const std::string& pdf) {
        write("report", pdf);
        EXPECT_TRUE(shows("output_message", "Written: " + pdf));
        click("output_button");
        window.activateWindow();
        EXPECT_TRUE(QTest::qWaitForWindowActive(&window));
        return Program({"-layout", pdf, "-"}, "pdftotext").finish().out;
    }
};

TEST_F(Holter, RelabelsSplitsAndMergesTemplates) {
    NEEDS_DATA();
    open_bigeminy();
    click("templates_tab");
    part<QComboBox>("template_class").setCurrentIndex(3);
    const int64_t ventricular = whole().ventricular.beats;
    ASSERT_EQ(templates().size(), 1);
    ASSERT_EQ(templates()[0].beats.size(), ventricular);
    EXPECT_NE(result("Bigeminy"), "");
    press(Qt::Key_N);
    EXPECT_EQ(whole().supraventricular.beats, ventricular);
    EXPECT_EQ(result("Bigeminy"), "");
    click("undo");

    press(Qt::Key_Return);
    ASSERT_EQ(tiles("beats").count(), ventricular);
    part<QComboBox>("beats_order").setCurrentText("Least alike");
    press(Qt::Key_Right, Qt::ShiftModifier);
    press(Qt::Key_Right, Qt::ShiftModifier);
    press(Qt::Key_T);
    EXPECT_EQ(tiles("beats").count(), ventricular - 3);
    press(Qt::Key_S);
    EXPECT_EQ(whole().supraventricular.beats, 1);
    EXPECT_FALSE(part<QPushButton>("silence").isChecked());
    press(Qt::Key_Escape);
    ASSERT_EQ(templates().size(), 2);
    press(Qt::Key_A, Qt::ControlModifier);
    press(Qt::Key_M);
    ASSERT_EQ(templates().size(), 1);
    EXPECT_EQ(templates()[0].beats.size(), ventricular - 1);
}

TEST_F(Holter, ThePlotsSelectBeats) {
    NEEDS_DATA();
    open_bigeminy();
    click("intervals_tab");
    const int64_t ventricular = whole().ventricular.beats;
    const auto drag_over = [&](const char* name, QPointF from_s, QPointF to_s) {
        auto& plot = part<ui::IntervalPlot>(name);
        plot.repaint();
        QTest::mousePress(&plot, Qt::LeftButton, {}, plot.place_of(from_s).toPoint());
        QTest::mouseMove(&plot, plot.place_of(to_s).toPoint());
        QTest::mouseRelease(&plot, Qt::LeftButton, {}, plot.place_of(to_s).toPoint());
    };
    drag_over("poincare", {0.1, 1.9}, {0.7, 0.8});
    EXPECT_NEAR(tiles("plotted").count(), ventricular, 1);
    drag_over("histogram", {0.7, 0.5}, {0.1, 0.5});
    ASSERT_EQ(tiles("plotted").count(), ventricular);
    press(Qt::Key_A, Qt::ControlModifier);
    press(Qt::Key_F);
    EXPECT_EQ(result("F, "), std::to_string(ventricular));
}

TEST_F(Holter, AddsAnEpisodeAndDragsItsEnd) {
    open_patient();
    drag({label_at(1).x(), 60}, {label_at(4).x(), 70});
    QContextMenuEvent right_click(QContextMenuEvent::Mouse, {200, 60}, {200, 60});
    QCoreApplication::sendEvent(&paper(), &right_click);
    part<QMenu>("episode_kinds").actions().at(static_cast<int>(EventKind::af))->trigger();
    part<QMenu>("corrections").close();
    EXPECT_NEAR(whole().af_s.value(), 3, 0.03);

    click("episodes_tab");
    ASSERT_TRUE(episodes().at(0).is_confirmed);
    QTest::qWait(0);
    paper().repaint();
    drag({label_at(4).x(), 80}, {label_at(6).x(), 80});
    EXPECT_NEAR(whole().af_s.value(), 5, 0.03);
    EXPECT_NEAR(episodes().at(0).span.end_s, 6, 0.02);
}

TEST_F(Holter, ShowsChosenLeadsThroughAFilterAndListsItsKeys) {
    open_patient(clean(), 200, {0, 1, 6});
    EXPECT_LE(window.minimumSizeHint().width(), 1280);
    choose("paper_leads", "I");
    choose("paper_leads", "V1");
    choose("paper_filter", "QRS 5–15 Hz");
    ASSERT_TRUE(soon([&] { return document().filter().has_value(); }));
    paper().set_paper_layout(ui::PaperLayout::disclosure);
    paper().repaint();
    ASSERT_EQ(paper().lanes().size(), 2 * 4);
    EXPECT_EQ(paper().lanes()[1].about.name, "V1");
    EXPECT_NE(document().overview().record().read_all(0), document().record().read_all(0));

    press(Qt::Key_F1);
    QString keys;
    for (const QLabel* label : part<QDialog>("key_list").findChildren<QLabel*>()) keys += label->text() + '\n';
    EXPECT_THAT(keys.toStdString(), testing::AllOf(HasSubstr("Confirm, and go to the next"), Not(HasSubstr("Freeze"))));
}

TEST_F(Holter, ARecordIsCorrectedSignedAndPrintedAndIsSoAfterAMoveAndARestart) {
    NEEDS_DATA();
    const auto copy_as = [&](const std::string& name) {
        fs::copy_file(data("mitdb/203.dat"), folder / (name + ".dat"));
        return folder.write(
            name + ".hea",
            QString::fromStdString(contents_of(data("mitdb/203.hea"))).replace("203", ui::qstring(name)).toStdString());
    };
    open_record_at(copy_as("monday"));
    click("episodes_tab");
    show_kind("Run of PVCs");
    const int64_t runs = whole().ventricular.runs;
    const int64_t longest = whole().ventricular.longest.value().beats;
    EXPECT_EQ(episodes().at(0).beats, longest);
    press(Qt::Key_P);
    press(Qt::Key_C);
    EXPECT_EQ(tiles("episodes").current(), 1);
    press(Qt::Key_5, Qt::AltModifier);
    EXPECT_EQ(whole().ventricular.runs, runs);
    press(Qt::Key_X);
    press(Qt::Key_4);
    EXPECT_EQ(whole().ventricular.runs, runs - 2);
    EXPECT_THAT(text("reviewed"), testing::StartsWith("3 of "));

    click("doubtful_tab");
    const int doubtful = tiles("doubtful").count();
    press(Qt::Key_Return);
    press(Qt::Key_V);
    EXPECT_EQ(tiles("doubtful").count(), doubtful - 2);

    click("report_tab");
    type("report_start", "2026-03-01 23:45");
    type("report_patient", "Subject <b>7</b>");
    click("diary_tab");
    type("diary_time", "00:05");
    type("diary_entry", "Dizzy on the stairs");
    press(Qt::Key_Return);
    EXPECT_EQ(document().interpretation().notes.at(0).time_s, 1200);
    EXPECT_THAT(print(folder / "before.pdf"), HasSubstr("Unconfirmed"));
    type("conclusion", "Frequent ectopy in fibrillation.");
    type("reader", "Reader 1");
    click("sign");
    const std::string printed = print(folder / "signed.pdf");
    for (const char* words :
         {"Frequent ectopy in fibrillation.", "Dizzy on the stairs", "00:05:00", "chosen by the reader"})
        EXPECT_THAT(printed, HasSubstr(words));
    EXPECT_THAT(printed, HasSubstr(fmt::format("Run of PVCs: {} beats", longest)));
    EXPECT_THAT(printed, Not(HasSubstr("Unconfirmed")));
    for (int number = 1; const QString& page : ui::qstring(printed).split('\f', Qt::SkipEmptyParts)) {
        for (const std::string& words : {"Page " + std::to_string(number++),
                                         {"Subject <b>7</b>"},
                                         {"Signed by Reader 1"},
                                         {"not a certified medical device"}})
            EXPECT_THAT(page.toStdString(), HasSubstr(words));
    }

    const std::string moved = copy_as("moved");
    const size_t steps = document().contents()->steps.size();
    ASSERT_TRUE(soon([&] {
        return corrections::EditStore(*open_record(moved), store.corrections_folder()).steps().size() == steps;
    }));
    for (const char* name : {"monday.hea", "monday.dat"}) fs::remove(folder / name);
    ui::MainWindow later(bed, settings, store, {});
    later.review(ui::qstring(moved));
    const ui::Document& again = later.findChild<ui::ReviewPage*>()->document();
    ASSERT_TRUE(soon([&] { return again.is_analyzed(); }));
    EXPECT_EQ(again.interpretation().beats, document().interpretation().beats);
    EXPECT_EQ(again.interpretation().events, document().interpretation().events);
    EXPECT_EQ(again.interpretation().reading.signature.value().name, "Reader 1");

    click("doubtful_tab");
    press(Qt::Key_N);
    click("report_tab");
    EXPECT_THAT(text("signature"), HasSubstr("Unconfirmed"));
}

/// `analyze`'s keys, in the order in which a row has their values.
const std::map<QString, std::vector<const char*>> keys_of_rows{
    {"Mean", {"/heart_rate_bpm"}},
    {"Lowest", {"/lowest_bpm", "/lowest_at_s"}},
    {"Highest", {"/highest_bpm", "/highest_at_s"}},
    {"Beats", {"/beats"}},
    {"N, normal", {"/classes/N"}},
    {"S, supraventricular", {"/classes/S"}},
    {"V, ventricular", {"/classes/V"}},
    {"F, fusion", {"/classes/F"}},
    {"Q, paced or unknown", {"/classes/Q"}},
    {"V burden", {"/ectopy/v", "/ectopy/v_percent"}},
    {"V singles", {"/ectopy/v_singles"}},
    {"V couplets", {"/ectopy/couplets"}},
    {"V runs", {"/ectopy/v_runs"}},
    {"Longest V run", {"/ectopy/longest_v_run/beats", "/ectopy/longest_v_run/time_s"}},
    {"Fastest V run", {"/ectopy/fastest_v_run/rate_bpm", "/ectopy/fastest_v_run/time_s"}},
    {"S burden", {"/ectopy/s", "/ectopy/s_percent"}},
    {"S singles", {"/ectopy/s_singles"}},
    {"S couplets", {"/ectopy/s_couplets"}},
    {"S runs", {"/ectopy/s_runs"}},
    {"Longest S run", {"/ectopy/longest_s_run/beats", "/ectopy/longest_s_run/time_s"}},
    {"Fastest S run", {"/ectopy/fastest_s_run/rate_bpm", "/ectopy/fastest_s_run/time_s"}},
    {"AF burden", {"/ectopy/af_s", "/ectopy/af_percent"}},
    {"Pauses", {"/ectopy/pauses"}},
    {"Longest pause", {"/ectopy/longest_pause/length_s", "/ectopy/longest_pause/time_s"}},
    {"Length", {"/duration_s"}},
    {"Usable", {"/usable_s"}},
    {"PR", {"/pr_ms"}},
    {"QRS", {"/qrs_ms"}},
    {"QT, QTc", {"/qt_ms", "/qtc_ms"}},
    {"ST", {"/st_level"}},
    {"SDNN", {"/hrv/sdnn_ms"}},
    {"RMSSD", {"/hrv/rmssd_ms"}},
    {"pNN50", {"/hrv/pnn50_percent"}},
    {"SD1, SD2", {"/hrv/sd1_ms", "/hrv/sd2_ms"}},
    {"LF, HF", {"/hrv/lf_ms2", "/hrv/hf_ms2"}},
    {"LF/HF", {"/hrv/lf_hf"}},
    {"Beats corrected", {"/hrv/corrected_percent"}}};

/// To the last digit that is shown. A time is cut to its second, and not rounded.
void expect_figures(const QString& shown, const json& figures, std::span<const char* const> keys) {
    auto found = QRegularExpression(R"(---|-?\d+(:\d\d)*(\.\d+)?)").globalMatch(shown);
    for (const char* key : keys) {
        const json value = figures.at(json::json_pointer(key));
        const QString text = found.hasNext() ? found.next().captured() : "---";
        ASSERT_EQ(value.is_null(), text == "---") << key;
        if (value.is_null()) continue;
        const bool is_time = text.contains(':');
        const double digit = text.contains('.') ? std::pow(10, text.indexOf('.') + 1 - text.size()) : 1;
        EXPECT_NEAR(is_time ? ui::moment_in(text, {}).value() + 0.5 : text.toDouble(), value.get<double>(),
                    0.551 * digit)
            << key;
    }
}

class OneResult : public Holter, public testing::WithParamInterface<const char*> {
protected:
    void expect_agreement(const std::string& file) {
        Program command({"analyze", file});
        open_record_at(file);
        const QString printed = ui::qstring(print(folder / "report.pdf")).simplified();
        const json figures = json::parse(command.finish().out);
        const auto& rows = part<QTreeWidget>("results");
        size_t kinds = 0;
        for (int i = 0; i < rows.topLevelItemCount(); ++i) {
            const QString name = rows.topLevelItem(i)->text(0);
            const QString value = rows.topLevelItem(i)->text(1);
            if (value == "⚠") {
                EXPECT_TRUE(printed.contains(ui::qstring(figures["hrv"]["warning"].get<std::string>())));
            }
            if (value.isEmpty() || value == "⚠") continue;
            EXPECT_TRUE(printed.contains(name + ' ' + value)) << name.toStdString();
            if (!value.contains("×")) expect_figures(value, figures, keys_of_rows.at(name));
            for (const auto& [kind, burden] : figures["events"].items())
                kinds += name == ui::event_title(event_named(kind).value()) &&
                         value.startsWith(QString("%1×").arg(burden["count"].get<int>()));
        }
        EXPECT_EQ(kinds, figures["events"].size());

        const QTreeWidgetItem& hour = *part<QTreeWidget>("hours").topLevelItem(0);
        QStringList cells;
        for (int column = 2; column < hour.columnCount(); ++column) cells << hour.text(column);
        EXPECT_TRUE(printed.contains(cells.join(' ')));
        expect_figures(cells.join(' '), figures["hours"][0],
                       std::array{"/beats", "/lowest_bpm", "/heart_rate_bpm", "/highest_bpm", "/v", "/couplets",
                                  "/v_runs", "/s", "/s_couplets", "/s_runs", "/pauses", "/af_percent"});
    }
};

TEST_P(OneResult, AnalyzeTheWindowAndTheReportAgreeOnEveryFigure) {
    NEEDS_DATA();
    window.show_page(ui::Page::review);
    window.show();
    click("hours_tab");
    int records = 0;
    for (const fs::path& file : fs::directory_iterator(data(GetParam()))) {
        if (file.extension() != ".hea") continue;
        SCOPED_TRACE(file);
        expect_agreement(file);
        fs::remove(folder / "report.pdf");
        ++records;
    }
    EXPECT_GE(records, 18);
}

INSTANTIATE_TEST_SUITE_P(Databases, OneResult, testing::Values("mitdb", "cudb"));

TEST(Moments, AreTimesOfDayWhereTheStartIsKnown) {
    const StartTime start{23 * 3600 + 45 * 60};
    EXPECT_EQ(ui::moment_text(1200.26, start, 1), "00:05:00.2");
    EXPECT_EQ(ui::moment_text(86400 + 1200, start), "00:05:00 d3");
    EXPECT_EQ(ui::moment_text(3723, {}), "1:02:03");
    for (const double time_s : {0.0, 59.0, 1200.0, 86399.0, 200'000.0}) {
        EXPECT_EQ(ui::moment_in(ui::moment_text(time_s, start), start), time_s);
        EXPECT_EQ(ui::moment_in(ui::moment_text(time_s, {}), {}), time_s);
    }
    EXPECT_EQ(ui::moment_in("25:00", start), std::nullopt);
}

}  // namespace
}  // namespace tactus::test
