#include <QDoubleSpinBox>

#include "core/record/formats.h"
#include "tests/support/json_lines.h"
#include "tests/support/program.h"
#include "tests/support/releases.h"
#include "tests/support/stallable_disk.h"
#include "tests/ui/window.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

/// The disk comes first, so that it covers the window's threads.
class StalledWindow : protected StallableDisk, public Window {
protected:
    ~StalledWindow() override { resume(); }
};

TEST_F(StalledWindow, ShowsAnAsystoleWhileRecordingAndSettingsCannotBeWritten) {
    open("sim:normal?then=asystole&at=10&breathing=0");
    click("record");
    ASSERT_TRUE(soon([&] { return recorded_s() > 1; }));
    stall(folder / "");
    const double stalled_s = window.bed().now().time_s;
    choose("filter", "Notch at 60 Hz");
    part<QDoubleSpinBox>("hr-low_limit").setValue(44);
    QTest::keyClick(&window, Qt::Key_E);
    ASSERT_TRUE(shows("technical_alarm", "! Recording stopped: the disk does not respond"));
    EXPECT_LT(window.bed().now().time_s - stalled_s, 5);
    EXPECT_TRUE(shows("heart_rate", "80"));
    const QImage picture = lane_picture();
    ASSERT_TRUE(shows("alarm", "!!! Asystole"));
    EXPECT_LT(window.bed().now().time_s, 16);
    EXPECT_TRUE(shows("heart_rate", "---"));
    EXPECT_NE(lane_picture(), picture);
    EXPECT_GE(part<QPushButton>("record").text().section(':', -1).toInt(), 13);

    click("record");
    EXPECT_THAT(text("message"), HasSubstr("Saving"));
    EXPECT_EQ(blocked_calls(), 2U);
    resume();
    ASSERT_TRUE(shows("message", "Saved"));
    const auto recording = open_record(window.bed().now().recordings.at(0).files.path);
    EXPECT_EQ(recording->info().duration_s(), recorded_s());
    EXPECT_TRUE(find_gaps(*recording).empty());
    EXPECT_TRUE(soon([&] { return text("technical_alarm").empty(); }));
    settings.wait_until_written();
    EXPECT_THAT(contents_of(folder / "monitor.ini"), HasSubstr("low_bpm=44"));
}

using Views = Window;

TEST_F(Views, TheWindowAndTheCommandLineGiveTheSameBeatsAndAlarmsOnRealEcg) {
    NEEDS_DATA();
    const std::string record = folder / "119.hea";
    ASSERT_EQ(cli({"convert", data("mitdb/119.hea"), record, "--to", "300"}).status, 0);
    const std::vector<std::string> emulate{"emulate", "text", "--from", record, "--speed", "20"};
    const auto source_of = [](Program& emulator) { return "text:" + emulator.read_line() + "?rate=360"; };

    // The patient's rate is about 65, so this limit is passed from start to end, by the stated sample rate and by
    // the one that arrives.
    part<QDoubleSpinBox>("hr-low_limit").setValue(30);
    part<QDoubleSpinBox>("hr-high_limit").setValue(40);
    std::vector<BedBeat> beats;
    std::vector<std::string> alarms;
    QObject::connect(&window.bed(), &ui::BedView::news_came, [&](const BedNews& news) {
        beats.insert(beats.end(), news.beats.begin(), news.beats.end());
        for (const Alarm& alarm : news.raised_alarms) alarms.emplace_back(alarm_info(alarm.kind).name);
    });
    Program first(emulate);
    open(source_of(first));
    ASSERT_TRUE(shows("alarm", "Heart rate high"));
    ASSERT_TRUE(shows("technical_alarm", "Link lost"));
    ASSERT_TRUE(shows("alarm", "(state unknown)"));

    Program second(emulate);
    Program monitor({"monitor", "--source", source_of(second), "--limit", "hr-low=30", "--limit", "hr-high=40"});
    std::string output;
    while (output.find(R"("kind":"wrong-rate","priority":"technical","state":"off")") == std::string::npos) {
        const std::string line = monitor.read_line();
        ASSERT_NE(line, "");
        output += line + '\n';
    }
    std::vector<std::string> printed_alarms;
    for (const auto& line : lines_of(output, "alarm")) {
        if (line["state"] == "on") printed_alarms.push_back(line["kind"]);
    }

    // At this speed, chance decides which episodes of ectopy are joined into one alarm.
    for (std::vector<std::string>* raised : {&alarms, &printed_alarms}) {
        EXPECT_GT(std::erase(*raised, "bigeminy"), 0U);
        for (const char* name : {"trigeminy", "pvcs"}) std::erase(*raised, name);
    }
    EXPECT_THAT(alarms, testing::ElementsAre("tachy", "wrong-rate", "link-lost"));
    EXPECT_EQ(printed_alarms, alarms);

    const std::vector<nlohmann::json> printed = lines_of(output, "beat");
    EXPECT_GT(beats.size(), 320U);
    EXPECT_GT(std::ranges::count(beats, 'V', &BedBeat::label), 70);
    ASSERT_EQ(printed.size(), beats.size());
    for (size_t i = 0; i < beats.size(); ++i) {
        EXPECT_EQ(printed[i]["label"], std::string(1, beats[i].label)) << i;
        EXPECT_NEAR(printed[i]["time_s"].get<double>() - printed[0]["time_s"].get<double>(),
                    beats[i].time_s - beats[0].time_s, 0.002)
            << i;
    }
}

TEST(ReleasedSettings, StillSetTheViewAndListTheRecentRecords) {
    NEEDS_DATA();
    const Folder copy;
    copy_release(first_release(), copy);
    const DeviceStore store(copy / "config/tactus/devices.json");
    SettingsFile settings(store.settings_path());
    Bed bed;
    ui::MainWindow window(bed, settings, store, {});

    // Qt restores a geometry only on a screen of about its size, so its opening bytes stand for it.
    EXPECT_EQ(settings.value("view/window").toByteArray().left(4).toHex(), "01d9d0cb");
    EXPECT_TRUE(window.findChild<QPushButton*>("show_trend")->isChecked());
    EXPECT_EQ(window.findChild<QPushButton*>("filter")->text(), "Monitor 0.5–40 Hz");
    EXPECT_EQ(window.findChild<QPushButton*>("open_record")->menu()->actions().back()->text(), "100.hea");
}

}  // namespace
}  // namespace tactus::test
