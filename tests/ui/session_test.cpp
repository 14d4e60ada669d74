#include <QAccessible>
#include <QComboBox>
#include <QLineEdit>
#include <QPointer>
#include <QSlider>
#include <QTreeWidget>

#include "tests/support/program.h"
#include "tests/ui/window.h"
#include "ui/monitor/trend_chart.h"
#include "ui/shared/alarm_look.h"

namespace tactus::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

int pixels_of(const QImage& image, const QColor& colour) {
    const auto* pixels = reinterpret_cast<const QRgb*>(image.constBits());
    return static_cast<int>(std::count(pixels, pixels + image.sizeInBytes() / 4, colour.rgb()));
}

class Study : public Window {
protected:
    void admit(const QString& subject, const QString& protocol) {
        click("patient");
        part<QLineEdit>("patient_name").setText(subject);
        part<QComboBox>("subject_protocol").setEditText(protocol);
        QTest::keyClick(&part<QLineEdit>("patient_name"), Qt::Key_Return);
        window.activateWindow();
        ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
    }

    /// Null while there is none.
    QWidget* lane_of(const char* channel) {
        const QList<QWidget*> lanes = window.findChildren<QWidget*>("lane");
        const auto found = std::ranges::find(lanes, channel, &QWidget::accessibleName);
        return found == lanes.end() ? nullptr : *found;
    }

    std::vector<std::string> column_of(const char* table, int column) {
        std::vector<std::string> cells;
        const auto& tree = part<QTreeWidget>(table);
        for (int row = 0; row < tree.topLevelItemCount(); ++row) {
            if (!tree.topLevelItem(row)->isHidden())
                cells.push_back(tree.topLevelItem(row)->text(column).toStdString());
        }
        return cells;
    }
};

TEST_F(Study, RunsTwoPhasesOnBigeminyAndOpensTheRecordingFromTheList) {
    NEEDS_DATA();
    open("replay:" + data("mitdb/119.hea") + "?speed=4");
    admit("S-119", "rest 40 s, stand 25 s");
    EXPECT_THAT(text("phase"), HasSubstr("1/2  rest"));
    EXPECT_TRUE(part<QPushButton>("record").isChecked());
    QTest::keyClick(&window, Qt::Key_T);
    QTest::keyClick(&window, Qt::Key_1);

    ASSERT_TRUE(shows("alarm", "!! Bigeminy"));
    EXPECT_TRUE(shows("rhythm", "Sinus rhythm, bigeminy"));
    EXPECT_GT(std::stoi(text("PVCs")), 2);
    EXPECT_TRUE(soon([&] { return pixels_of(lane_picture(), ui::colour::warning) > 100; }));
    EXPECT_TRUE(soon(
        [&] { return pixels_of(part<QWidget>("trend").grab().toImage(), ui::priority_colour(Priority::medium)) > 0; }));
    ASSERT_TRUE(shows("phase", "The protocol is over"));

    click("patient");
    click("discharge");
    click("confirm_discharge");
    EXPECT_EQ(part<QPushButton>("patient").text(), "Admit…");
    EXPECT_FALSE(part<QLabel>("phase").isVisible());
    EXPECT_TRUE(dynamic_cast<ui::TrendChart&>(part<QWidget>("trend")).rows().at(0).lines.empty());
    ASSERT_TRUE(shows("message", "Saved"));
    admit("Other", "");
    ASSERT_TRUE(soon([&] { return window.bed().now().recordings.back().duration_s > 1; }));
    click("record");

    click("recordings_tab");
    ASSERT_TRUE(soon([&] { return column_of("recording_list", 0) == std::vector<std::string>{"Other", "S-119"}; }));
    QTest::keyClicks(&part<QLineEdit>("search"), "BIGEM stand");
    EXPECT_THAT(column_of("recording_list", 0), testing::ElementsAre("S-119"));
    EXPECT_THAT(column_of("recording_list", 1)[0], HasSubstr(QDate::currentDate().toString("yyyy").toStdString()));
    EXPECT_THAT(column_of("recording_list", 2)[0], testing::StartsWith("1:"));
    EXPECT_EQ(column_of("recording_list", 4)[0], "rest, stand");
    click("review_recording");
    EXPECT_TRUE(part<QPushButton>("review_tab").isChecked());
    click("events_tab");
    ASSERT_TRUE(soon([&] { return std::ranges::count(column_of("events", 0), "Bigeminy") > 0; }));
    const std::vector<std::string> events = column_of("events", 0);
    EXPECT_THAT(events, Contains("File: Symptom"));
    for (const auto& [phase, length_s] : {std::pair("Phase: rest", 40), {"Phase: stand", 25}}) {
        const auto row = std::ranges::find(events, phase);
        ASSERT_NE(row, events.end());
        EXPECT_NEAR(std::stod(column_of("events", 2).at(row - events.begin())), length_s, 3);
    }
}

TEST_F(Study, AProtocolThatCannotBeReadIsExplainedAndAdmitsNobody) {
    open("sim:normal");
    click("patient");
    EXPECT_FALSE(part<QPushButton>("keep_patient").isEnabled());
    part<QLineEdit>("patient_name").setText("S-1");
    part<QComboBox>("subject_protocol").setEditText("rest 5 min, stand");
    EXPECT_THAT(text("protocol_verdict"), HasSubstr("Phase 2 ('stand') needs"));
    EXPECT_FALSE(part<QPushButton>("keep_patient").isEnabled());
    part<QComboBox>("subject_protocol").setEditText("rest 5 min, stand 3 min");
    EXPECT_EQ(text("protocol_verdict"), "2 phases, 8:00 in all.");
    click("keep_patient");
    click("next_phase");
    EXPECT_EQ(text("phase"), "2/2  stand  3:00");
}

TEST_F(Study, TheRecordingJustMadeHasItsLeadInAndIsOneClickAway) {
    open("sim:normal");
    ASSERT_TRUE(soon([&] { return window.bed().now().elapsed_s > 4; }));
    EXPECT_FALSE(part<QPushButton>("review_last").isVisible());
    click("record_back");
    const QString name = ui::qstring(stop_recording().filename().string());
    EXPECT_GT(recorded_s(), 3.5);
    click("review_last");
    EXPECT_TRUE(
        soon([&] { return std::ranges::count(window.findChildren<QLabel*>("heading"), name, &QLabel::text) == 1; }));
}

TEST_F(Study, AReplayIsPausedAndMovedFromTheTopLine) {
    NEEDS_DATA();
    open("replay:" + data("mitdb/100.hea") + "?speed=4");
    ASSERT_TRUE(shows("rhythm", "Sinus rhythm"));
    click("pause_replay");
    ASSERT_TRUE(shows("message", "Paused at"));
    EXPECT_TRUE(shows("heart_rate", "---"));
    EXPECT_GT(pixels_of(lane_picture(), ui::colour::ecg), 300);
    auto& position = part<QSlider>("replay_position");
    QTest::mouseClick(&position, Qt::LeftButton, {}, position.rect().center());
    EXPECT_TRUE(soon([&] { return std::abs(sources()[0].status.device.replay->time_s - 903) < 30; }));
    EXPECT_TRUE(shows("rhythm", "Sinus rhythm"));
    EXPECT_FALSE(part<QPushButton>("freeze").isChecked());
    EXPECT_EQ(text("alarm"), "No alarm");
}

TEST_F(Study, PulseAndBreathingHaveTheirLanesBesideTheirNumbersAndGoOnTheStrip) {
    open("sim:normal?ppg=on&resp=on&breaths=20");
    ASSERT_TRUE(soon([&] { return std::abs(part<QLabel>("pulse").text().toInt() - 80) <= 3; }));
    ASSERT_TRUE(soon([&] { return std::abs(part<QLabel>("breaths").text().toInt() - 20) <= 1; }));
    EXPECT_FALSE(window.findChild<QWidget*>("derived_lane"));
    for (const auto& [channel, tile, colour] :
         {std::tuple("PPG", "pulse_tile", ui::colour::pulse), {"Resp", "breaths_tile", ui::colour::breathing}}) {
        QWidget& lane = *lane_of(channel);
        EXPECT_GT(pixels_of(lane.grab().toImage(), colour), 300) << channel;
        EXPECT_NEAR(lane.mapTo(&window, QPoint()).y(), part<QWidget>(tile).mapTo(&window, QPoint()).y(), 2) << channel;
    }

    admit("<b>S-1", "");
    QTest::keyClick(&window, Qt::Key_P);
    ASSERT_TRUE(shows("message", "The strip is in "));
    const std::string path = text("message").substr(text("message").find('/'));
    const std::string words = Program({path, "-"}, "pdftotext").finish().out;
    for (const char* word : {"<b>S-1", "SIMULATED", "Sinus rhythm", "Pulse", "V5", "PPG, not to scale", "25 mm/s"})
        EXPECT_THAT(words, HasSubstr(word));
    EXPECT_THAT(Program({path}, "pdfinfo").finish().out,
                testing::ContainsRegex("Pages: +1\n.*Page size: +(842 x 595|792 x 612)"));
}

// Qt may resize the page from within the call that shows a new lane, so no lane may be deleted then.
TEST_F(Study, ANewHeightResizesTheLanesAndKeepsThem) {
    open("sim:normal?ppg=on");
    ASSERT_TRUE(soon([&] { return lane_of("PPG") && lane_of("PPG")->isVisible(); }));
    click("freeze");
    ASSERT_TRUE(soon([&] { return lane_of("PPG")->isVisible(); }));
    const QPointer lane = lane_of("PPG");
    const int height_before = lane->height();

    window.resize(1280, 1020);
    ASSERT_TRUE(soon([&] { return lane_of("PPG")->isVisible() && lane_of("PPG")->height() > height_before; }));
    ASSERT_EQ(lane, lane_of("PPG"));
    EXPECT_NEAR(lane->height(), height_before + 300.0 / 6, 2);
    EXPECT_NEAR(lane->mapTo(&window, QPoint()).y(), part<QWidget>("pulse_tile").mapTo(&window, QPoint()).y(), 2);
}

TEST_F(Study, BreathingFromTheEcgSaysSoAndCanBeHidden) {
    open("sim:normal");
    ASSERT_TRUE(soon([&] { return window.findChild<QWidget*>("derived_lane") != nullptr; }));
    EXPECT_THAT(part<QWidget>("breaths").accessibleDescription().toStdString(), HasSubstr("Derived from the ECG"));
    EXPECT_FALSE(part<QWidget>("pulse_tile").isVisible());
    choose("leads", "Breathing from the ECG, where there is no belt");
    EXPECT_FALSE(window.findChild<QWidget*>("derived_lane") || part<QWidget>("breaths_tile").isVisible());
}

TEST_F(Study, EveryControlHasANameAndTakesTheKeyboardAndTheWindowFitsASmallScreen) {
    open("sim:normal");
    admit("A subject with a very long ID, as some have", "a phase with a very long name 1 h");
    for (const char* opener : {"patient", "source", "save_profile"}) click(opener);
    for (QWidget* widget : window.findChildren<QWidget*>()) {
        const bool is_control = qobject_cast<QAbstractButton*>(widget) || qobject_cast<QComboBox*>(widget) ||
                                qobject_cast<QSlider*>(widget) || widget->inherits("QAbstractSpinBox") ||
                                widget->inherits("QTreeWidget") || widget->inherits("QPlainTextEdit") ||
                                (qobject_cast<QLineEdit*>(widget) && !widget->focusProxy());
        if (!is_control) continue;
        SCOPED_TRACE(std::string(widget->metaObject()->className()) + ' ' + widget->objectName().toStdString());
        EXPECT_NE(widget->focusPolicy() & Qt::TabFocus, 0);

        // A combo box gives its value for a name.
        const QAccessibleInterface* accessible = QAccessible::queryAccessibleInterface(widget);
        EXPECT_FALSE((qobject_cast<QComboBox*>(widget) ? widget->accessibleName() : accessible->text(QAccessible::Name))
                         .isEmpty());
    }
    EXPECT_LE(window.minimumSizeHint().width(), 1260);
    EXPECT_LE(window.minimumSizeHint().height(), 700);
}

}  // namespace
}  // namespace tactus::test
