#include <QApplication>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QTreeWidget>

#include "device/emulation/emulated_port.h"
#include "tests/support/fake_bluez.h"
#include "tests/ui/window.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

/// An emulated device that runs whenever events are processed.
class RunningPort : public EmulatedPort {
public:
    RunningPort(const std::string& device, const std::string& signal, double speed = 1)
        : EmulatedPort(SourceSpec::parse(device), SourceSpec::parse(signal), {.speed = speed}) {
        clock_.start();
        QObject::connect(&timer_, &QTimer::timeout,
                         [this] { advance(static_cast<double>(clock_.nsecsElapsed()) / 1e9); });
        timer_.start(5);
    }

private:
    QElapsedTimer clock_;
    QTimer timer_;
};

class Devices : public Window {
protected:
    void pick(const char* list, const QString& start) {
        auto& tree = part<QTreeWidget>(list);
        ASSERT_TRUE(soon([&] { return !tree.findItems(start, Qt::MatchStartsWith).isEmpty(); })) << start.toStdString();
        const QRect place = tree.visualItemRect(tree.findItems(start, Qt::MatchStartsWith)[0]);
        QTest::mouseClick(tree.viewport(), Qt::LeftButton, {}, place.center());
    }
};

TEST_F(Devices, AreFoundConnectedNamedAndShownTogether) {
    const FakeBluez bluez({{"ble/00:11:22:33:44:55", "Polar H10 1A2B", "polar", false},
                           {"spp/00:11:22:33:44:66", "BITalino-44-66", "bitalino", false}});
    open("sim:normal");
    click("devices_tab");
    click("scan");
    pick("nearby", "Polar");
    EXPECT_EQ(part<QComboBox>("kind").currentText(), "Polar H10");
    part<QLineEdit>("name").setText("<i>Chest & co");
    click("connect");
    ASSERT_TRUE(shows("battery", "64 %"));
    ASSERT_TRUE(shows("measured_rate", " Hz"));
    EXPECT_NEAR(std::stod(text("measured_rate")), 130, 6);
    EXPECT_EQ(text("lost_packets"), "0");
    EXPECT_GT(part<QPlainTextEdit>("raw_bytes").toPlainText().size(), 500);
    EXPECT_THAT(part<QTreeWidget>("nearby").findItems("Polar", Qt::MatchStartsWith)[0]->text(1).toStdString(),
                HasSubstr("-58 dBm"));

    pick("nearby", "BITalino");
    click("connect");
    ASSERT_TRUE(soon([&] { return sources().size() == 2 && store.devices().size() == 2; }));
    EXPECT_EQ(store.resolve("<i>Chest & co").text(), "polar:ble/00:11:22:33:44:55");
    click("monitor_tab");
    EXPECT_TRUE(soon([&] {
        return std::ranges::count_if(window.findChildren<QWidget*>("lane"), [](const QWidget* lane) {
                   return lane->isVisible() && lane->accessibleName() == "ECG";
               }) == 2;
    }));
    EXPECT_TRUE(shows("heart_rate", "80"));

    click("devices_tab");
    pick("known", "<i>Chest");
    click("forget");
    EXPECT_TRUE(soon([&] { return sources().size() == 1 && store.devices().size() == 1; }));
}

TEST_F(Devices, BluetoothThatIsOffIsExplainedWithoutADialog) {
    FakeBluez bluez({});
    bluez.set_powered(false);
    open("hr:ble/00:11:22:33:44:55");
    EXPECT_TRUE(shows("notice", "switched off"));
    click("devices_tab");
    click("scan");
    EXPECT_TRUE(shows("bluetooth_note", "switched off"));
    EXPECT_EQ(QApplication::activeModalWidget(), nullptr);
}

TEST_F(Devices, AGuidedCalibrationIsStoredAndApplied) {
    const RunningPort port("pic6116:x?mode=binary&fast=2", "sim:normal?signal=ticks&rate=2000", 4);
    open(port.source_text());
    click("devices_tab");
    ASSERT_TRUE(soon([&] { return part<QPushButton>("calibrate_rate").isEnabled(); }));
    click("calibrate_rate");
    click("measure");
    ASSERT_TRUE(shows("result", "2.00% fast"));
    click("apply");
    ASSERT_TRUE(soon([&] { return !store.devices().empty(); }));
    EXPECT_NEAR(*store.devices().at(0).source.number("fast"), 2, 0.01);
    EXPECT_TRUE(shows("link", "766 Hz"));

    click("calibrate_screen");
    part<QDoubleSpinBox>("known").setValue(80);
    click("apply");
    EXPECT_TRUE(soon([&] { return store.screen_factor() == 1.25; }));
}

TEST_F(Devices, ACaptureShowsItsProgressThenStandsStillForTheRuler) {
    const RunningPort port("pic6116:x?mode=averaged", "sim:normal?bpm=60&breathing=0");
    open(port.source_text());
    ASSERT_TRUE(shows("link", "Receiving a capture"));
    ASSERT_TRUE(shows("link", "Capture complete"));
    EXPECT_TRUE(shows("heart_rate", "60"));

    auto& ruler = part<QWidget>("ruler");
    ASSERT_TRUE(soon([&] { return ruler.isVisible(); }));
    const int second_px = static_cast<int>(std::lround(ruler.width() * 188 / 544.5));
    QTest::mousePress(&ruler, Qt::LeftButton, {}, {100, 50});
    QTest::mouseMove(&ruler, {100 + second_px, 50});
    EXPECT_THAT(ruler.accessibleDescription().toStdString(), HasSubstr(" 60 a minute"));
}

TEST_F(Devices, AStreamTooSlowForAHeartbeatSaysSoAndShowsNoRate) {
    const RunningPort port("pic6116:x?baud=1200", "sim:normal");
    open(port.source_text());
    ASSERT_TRUE(shows("link", "too slow for a heartbeat"));
    EXPECT_NEAR(sources()[0].status.rate_hz.value(), 8.2, 0.5);
    EXPECT_EQ(text("heart_rate"), "---");
}

}  // namespace
}  // namespace tactus::test
