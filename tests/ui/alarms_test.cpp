#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QScrollBar>
#include <QTreeWidget>

#include <sys/resource.h>

#include <csignal>

#include "core/record/formats.h"
#include "device/bed/bed_settings.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/support/signals.h"
#include "tests/ui/window.h"
#include "ui/monitor/trend_chart.h"
#include "ui/shared/alarm_look.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Bedside : public Window {
protected:
    /// The simulated patient, several times as fast as life.
    void replay(const PatientSettings& patient, double duration_s, int speed) {
        const Ecg ecg = simulate(patient, duration_s, {1, 6});
        MemoryRecord record("patient", ecg.channels, ecg.leads);
        format_for_writing(folder / "patient.hea").write(record, folder / "patient.hea");
        open("replay:" + folder / "patient.hea?speed=" + std::to_string(speed));
    }

    bool has_colour(const char* name, const QColor& colour) {
        const QImage image = part<QWidget>(name).grab().toImage();
        return image.pixelColor(image.width() - 4, image.height() / 2) == colour;
    }
};

TEST_F(Bedside, AnAlarmFlashesIsSilencedLatchesAndIsAcknowledged) {
    replay({.rhythm = Rhythm::vf, .later_rhythm = Rhythm::normal, .change_at_s = 24}, 400, 6);
    click("record");
    EXPECT_EQ(text("alarm"), "No alarm");
    EXPECT_FALSE(part<QPushButton>("acknowledge").isEnabled());
    ASSERT_TRUE(shows("alarm", "!!! Ventricular fibrillation"));
    const QColor red = ui::priority_colour(Priority::high);
    EXPECT_TRUE(soon([&] { return !has_colour("alarm", red); }));
    EXPECT_TRUE(soon([&] { return has_colour("alarm", red); }));

    QTest::keyClick(&window, Qt::Key_S);
    EXPECT_EQ(part<QPushButton>("silence").text(), "Silent 2:00");
    ASSERT_TRUE(shows("alarm", "!!! Ventricular fibrillation (ended)"));
    EXPECT_THAT(part<QPushButton>("silence").text().toStdString(), testing::StartsWith("Silent 1:"));
    EXPECT_TRUE(shows("rhythm", "Sinus rhythm"));
    QTest::keyClick(&window, Qt::Key_A);
    EXPECT_EQ(text("alarm"), "No alarm");

    const RecordInfo recorded = open_record(stop_recording())->info();
    std::vector<std::string> notes;
    notes.reserve(recorded.notes.size());
    for (const Note& note : recorded.notes) notes.push_back(note.kind + " " + note.text);
    EXPECT_THAT(notes, ElementsAre("alarm Ventricular fibrillation", "silenced ", "alarm-end Ventricular fibrillation",
                                   "acknowledged Ventricular fibrillation"));
}

TEST_F(Bedside, AClickInTheHistoryShowsThatStrip) {
    replay({.later_rhythm = Rhythm::asystole, .change_at_s = 20}, 200, 6);
    ASSERT_TRUE(shows("heart_rate", "80"));
    QTest::keyClick(&window, Qt::Key_E);
    ASSERT_TRUE(shows("alarm", "!!! Asystole"));
    EXPECT_TRUE(shows("heart_rate", "---"));
    EXPECT_TRUE(shows("rhythm", "Asystole"));
    ASSERT_TRUE(soon([&] { return sources()[0].status.samples > 20'000; }));

    click("alarms_tab");
    auto& history = part<QTreeWidget>("history");
    ASSERT_EQ(history.topLevelItemCount(), 2);
    const auto beats_after_the_moment = [&](int row) {
        QTest::mouseClick(history.viewport(), Qt::LeftButton, {},
                          history.visualItemRect(history.topLevelItem(row)).center());
        const QImage strip = part<QWidget>("strip").grab().toImage();
        int beats = 0;
        for (int x = strip.width() * 3 / 4; x < strip.width() - 1; ++x) {
            const auto is_inked = [&](int at) { return qGreen(strip.pixel(at, strip.height() / 7)) > 110; };
            if (!is_inked(x)) continue;
            ++beats;
            x += 20;
        }
        return beats;
    };
    EXPECT_EQ(history.topLevelItem(1)->text(0), "Mark 1");
    EXPECT_GE(beats_after_the_moment(1), 4);
    EXPECT_EQ(history.topLevelItem(0)->text(0), "!!! Asystole");
    EXPECT_EQ(beats_after_the_moment(0), 0);
}

TEST_F(Bedside, ALimitRaisesAndEndsAMediumAlarm) {
    replay({.breathing = 0}, 300, 4);
    click("alarms_tab");
    click("setup_tab");
    auto& high = part<QDoubleSpinBox>("hr-high_limit");
    high.selectAll();
    QTest::keyClicks(&high, "70\r");
    EXPECT_EQ(part<QWidget>("heart_rate_tile").accessibleDescription(), "Limits 50 and 70");
    ASSERT_TRUE(shows("alarm", "!! Heart rate high: 80 > 70"));
    EXPECT_TRUE(soon([&] { return has_colour("alarm", ui::priority_colour(Priority::medium)); }));
    EXPECT_EQ(text("top_heart_rate"), "80");
    EXPECT_TRUE(part<QWidget>("top_heart_rate").isVisible());
    for (const char* number : {"top_heart_rate", "heart_rate"})
        EXPECT_TRUE(soon([&] { return has_colour(number, ui::priority_colour(Priority::medium)); })) << number;
    high.setValue(90);
    EXPECT_TRUE(shows("alarm", "No alarm"));
}

TEST_F(Bedside, ALooseLeadAndALostLinkAreTechnical) {
    auto line = std::make_unique<PseudoTerminal>();
    open("text:" + line->path() + "?rate=250");
    ASSERT_TRUE(soon([&] { return line->host_is_listening(); }));
    const auto send_until = [&](const std::string& lines, const std::function<bool()>& is_done) {
        return soon([&] { return line->write(lines) > 0 && is_done(); });
    };
    ASSERT_TRUE(send_until("500\n503\n", [&] { return sources()[0].status.samples > 100; }));
    ASSERT_TRUE(send_until("!\n!\n", [&] { return sources()[0].status.missing_samples > 1500; }));
    EXPECT_EQ(text("technical_alarm"), "! Lead off");
    EXPECT_TRUE(has_colour("technical_alarm", ui::priority_colour(Priority::technical)));
    line.reset();
    EXPECT_TRUE(shows("technical_alarm", "! Link lost: /dev/"));
    EXPECT_EQ(text("alarm"), "No alarm");
}

TEST_F(Bedside, AFullDiskIsAnAlarmAndMonitoringGoesOn) {
    replay({.breathing = 0}, 600, 10);
    click("record");
    ASSERT_TRUE(soon([&] { return recorded_s() > 20; }));
    rlimit limit{};
    getrlimit(RLIMIT_FSIZE, &limit);
    const rlimit full{1000, limit.rlim_max};
    std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &full);
    const bool alarms = shows("technical_alarm", "! Recording stopped: ");
    setrlimit(RLIMIT_FSIZE, &limit);
    ASSERT_TRUE(alarms);
    const int64_t samples = sources()[0].status.samples;
    EXPECT_TRUE(soon([&] { return sources()[0].status.samples > samples + 5000; }));
    EXPECT_EQ(text("heart_rate"), "80");
    click("acknowledge");
    EXPECT_TRUE(soon([&] { return text("technical_alarm").empty(); }));
    for (const auto& file : std::filesystem::directory_iterator(folder / "recordings")) {
        EXPECT_TRUE(file.path().extension() != ".tactus" || open_record(file.path())->info().duration_s() > 10);
    }
}

TEST_F(Bedside, ThePatientsNameAndNotesStayTextAndAreRecorded) {
    replay({}, 100, 4);
    const QString name = "<b>O'Neil</b> & \"Co\"; --";
    click("patient");
    part<QLineEdit>("patient_name").setText(name);
    part<QPlainTextEdit>("patient_notes").setPlainText("µ\ntwo lines");
    part<QCheckBox>("start_recording").setChecked(false);
    click("keep_patient");
    EXPECT_THAT(part<QPushButton>("patient").text().toStdString(), HasSubstr("<b>O'Neil</b> &&"));
    click("record");
    ASSERT_TRUE(soon([&] { return recorded_s() > 3; }));
    choose("mark", "Mark this moment");
    const RecordInfo info = open_record(stop_recording())->info();
    ASSERT_EQ(info.notes.size(), 3);
    EXPECT_EQ(info.notes[0].text, name.toStdString());
    EXPECT_EQ(info.notes[1].text, "µ\ntwo lines");
    EXPECT_EQ(info.notes[2].kind, "mark");
    EXPECT_GT(info.notes[2].time_s, 3);
    settings.wait_until_written();
    EXPECT_THAT(contents_of(folder / "monitor.ini"), testing::Not(HasSubstr("Neil")));
}

TEST_F(Bedside, ScrollsBackToEarlierBeatsWhileSamplesStillCome) {
    replay({.later_rhythm = Rhythm::asystole, .change_at_s = 20}, 300, 10);
    ASSERT_TRUE(soon([&] { return sources()[0].status.samples > 18'000; }));
    const auto shows_p_waves = [&] {
        const QImage lane = lane_picture();
        const auto* pixels = reinterpret_cast<const QRgb*>(lane.constBits());
        return std::count(pixels, pixels + lane.sizeInBytes() / 4, ui::colour::atrial.rgb()) > 0;
    };
    QTest::keyClick(window.focusWidget(), Qt::Key_Left);
    EXPECT_TRUE(part<QPushButton>("freeze").isChecked());
    EXPECT_THAT(text("message"), HasSubstr("1.0 s back"));
    EXPECT_FALSE(shows_p_waves());
    auto& scroll = part<QScrollBar>("scroll_back");
    scroll.setValue(scroll.minimum() + 100);
    EXPECT_TRUE(shows_p_waves());
    const int64_t samples = sources()[0].status.samples;
    EXPECT_TRUE(soon([&] { return sources()[0].status.samples > samples + 1000; }));
}

TEST_F(Bedside, ShowsTheTrendAndRemembersTheLayout) {
    open("sim:normal?breathing=0");
    ASSERT_TRUE(shows("heart_rate", "80"));
    for (const Qt::Key key : {Qt::Key_T, Qt::Key_L, Qt::Key_M}) QTest::keyClick(&window, key);
    choose("speed", "50 mm/s");
    part<QDoubleSpinBox>("hr-low_limit").setValue(44);
    choose("filter", "Notch at 60 Hz");
    const auto& lines = dynamic_cast<ui::TrendChart&>(part<QWidget>("trend")).rows().at(0).lines;
    ASSERT_EQ(lines.size(), 1);
    EXPECT_NEAR(lines[0].at(0).y(), 80, 0.5);
    QTest::keyClick(&window, Qt::Key_L, Qt::ControlModifier);
    EXPECT_EQ(lane_picture().pixelColor(2, 2), Qt::white);
    EXPECT_GT(part<QLabel>("heart_rate").height(), 100);

    ui::apply_theme();
    settings.wait_until_written();
    SettingsFile stored(store.settings_path());
    Bed later;
    ui::MainWindow again(later, stored, store, {});
    later.open({SourceSpec::parse("sim:af")});
    EXPECT_TRUE(soon([&] { return again.findChildren<QWidget*>("lane").size() == 12; }));
    EXPECT_EQ(again.findChild<QPushButton*>("speed")->text(), "50 mm/s");
    EXPECT_EQ(again.findChild<QDoubleSpinBox*>("hr-low_limit")->value(), 44);
    EXPECT_THAT(again.findChild<QPushButton*>("filter")->text().toStdString(), HasSubstr("notch 60"));
    EXPECT_TRUE(again.findChild<QPushButton*>("show_trend")->isChecked());
    EXPECT_FALSE(again.findChild<QPushButton*>("marks")->isChecked());
    EXPECT_EQ(ui::colour::screen, Qt::white);
    ui::apply_theme();
}

TEST_F(Bedside, APatientTypeBringsItsLimitsAndIsRemembered) {
    open("sim:tachy?bpm=150");
    ASSERT_TRUE(soon([&] { return !window.bed().now().alarms.empty(); }));
    part<QComboBox>("patient_type").setCurrentIndex(static_cast<int>(PatientType::infant));
    EXPECT_EQ(part<QWidget>("heart_rate_tile").accessibleDescription(), "Limits 100 and 200");
    EXPECT_TRUE(part<QPushButton>("patient").text().endsWith("Infant"));
    EXPECT_EQ(part<QDoubleSpinBox>("hr-high_limit").value(), 200);
    part<QDoubleSpinBox>("hr-high_limit").setValue(330);
    EXPECT_TRUE(soon([&] {
        bed.acknowledge();
        return window.bed().now().alarms.empty() && window.bed().now().readings.heart_rate_bpm > 140;
    }));
    settings.wait_until_written();
    AlarmLimits expected(PatientType::infant);
    expected.set_limit(AlarmKind::rate_high, 330);
    EXPECT_EQ(stored_limits(SettingsFile(store.settings_path())), expected);
}

TEST_F(Bedside, EachAlarmIsSetInItsRowAndWhatIsOffHasACrossedBell) {
    open("sim:normal");
    click("alarms_tab");
    click("setup_tab");
    EXPECT_FALSE(part<QCheckBox>("asystole_on").isEnabled() || part<QCheckBox>("vf_on").isEnabled());
    EXPECT_FALSE(window.findChild<QWidget*>("vf_delay") || window.findChild<QWidget*>("asystole_priority"));
    EXPECT_FALSE(part<QLabel>("af_bell").isVisible());
    for (const char* name : {"af_on", "hr-low_on", "pvcs_on"}) QTest::keyClick(&part<QCheckBox>(name), Qt::Key_Space);
    part<QDoubleSpinBox>("bigeminy_delay").setValue(15);
    part<QComboBox>("bigeminy_priority").setCurrentText("High");
    EXPECT_TRUE(part<QLabel>("af_bell").isVisible());
    EXPECT_EQ(text("alarms_off"), "Atrial fibrillation, R on T, Couplet");
    EXPECT_EQ(part<QWidget>("heart_rate_tile").accessibleDescription(), "Limits off and 120");
    EXPECT_EQ(part<QWidget>("PVCs").accessibleDescription(), "Its alarm is off");
    const AlarmLimits by_hand = window.bed().now().limits;
    EXPECT_EQ(by_hand[AlarmKind::bigeminy], (AlarmRule{true, Priority::high, 15}));

    auto& profile = part<QComboBox>("profile");
    EXPECT_EQ(profile.currentIndex(), -1);
    click("save_profile");
    QTest::keyClicks(&part<QLineEdit>("profile_name"), "Sleep\r");
    EXPECT_TRUE(shows("problem", "built-in"));
    QTest::keyClicks(&part<QLineEdit>("profile_name"), " lab\r");
    EXPECT_EQ(profile.currentText(), "Sleep lab");
    QTest::keyClick(&profile, Qt::Key_Home);
    QTest::keyClick(&profile, Qt::Key_Down);
    EXPECT_EQ(profile.currentText(), "Exercise");
    EXPECT_EQ(part<QDoubleSpinBox>("hr-high_limit").value(), 190);
    EXPECT_TRUE(part<QCheckBox>("af_on").isChecked());
    QTest::keyClick(&profile, Qt::Key_End);
    EXPECT_EQ(window.bed().now().limits, by_hand);
    click("forget_profile");
    EXPECT_EQ(profile.count(), 4);
}

TEST_F(Bedside, RemembersDevicesButNoSimulationAndSaysThatItHasNoSound) {
    const PseudoTerminal line;
    open("text:" + line.path() + "?rate=250");
    ASSERT_EQ(stored_sources(settings, store).size(), 1);
    EXPECT_EQ(stored_sources(settings, store)[0].text(), sources()[0].spec.text());
    bed.open({SourceSpec::parse("sim:normal")}, sources()[0].status.id);
    window.bed().refresh();
    EXPECT_TRUE(stored_sources(settings, store).empty());
    EXPECT_TRUE(part<QLabel>("no_sound").isVisible());
}

}  // namespace
}  // namespace tactus::test
