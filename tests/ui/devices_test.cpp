#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QTreeWidget>

#include <sys/fsuid.h>

#include "device/transport/port_list.h"
#include "tests/support/fake_bluez.h"
#include "tests/support/running_port.h"
#include "tests/ui/window.h"

namespace tactus::test {
namespace {

using testing::HasSubstr;

class Devices : public Window {
protected:
    void pick(const char* list, const QString& start) {
        auto& tree = part<QTreeWidget>(list);
        ASSERT_TRUE(soon([&] { return !tree.findItems(start, Qt::MatchStartsWith).isEmpty(); })) << start.toStdString();
        const QRect place = tree.visualItemRect(tree.findItems(start, Qt::MatchStartsWith)[0]);
        QTest::mouseClick(tree.viewport(), Qt::LeftButton, {}, place.center());
    }

    void open_empty() {
        window.resize(1280, 720);
        window.show();
        ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
        ASSERT_TRUE(soon([&] { return part<QWidget>("start").isVisible(); }));
    }

    QDialog* question() {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        return window.findChild<QDialog*>("pairing");
    }
};

TEST_F(Devices, AreFoundConnectedNamedAndShownTogether) {
    const FakeBluez bluez({{"ble/00:11:22:33:44:55", "Polar H10 1A2B", "polar", false},
                           {"spp/00:11:22:33:44:66", "BITalino-44-66", "bitalino", false}});
    open("sim:normal");
    click("devices_tab");
    click("scan");
    pick("nearby", "Polar");
    EXPECT_EQ(part<QComboBox>("protocol").currentText(), "Polar H10");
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

TEST_F(Devices, OneClickLeadsFromAnEmptyWindowToATraceAndAnotherToItsCapture) {
    open_empty();
    const RunningPort port("text:x?baud=9600", "sim:normal?rate=160&breathing=0", {"II"}, {.bootloader_s = 1.6});
    const ListedPort listed(port.path(), "Arduino <b>Uno");
    pick("sensors", "Arduino <b>Uno");
    ASSERT_TRUE(shows("heart_rate", "80"));
    EXPECT_TRUE(part<QWidget>("lane").isVisible());
    EXPECT_FALSE(part<QWidget>("start").isVisible());
    EXPECT_EQ(sources().at(0).spec.text(), "text:" + port.path() + "?baud=9600");
    EXPECT_LE(window.width(), 1280);

    click("devices_tab");
    ASSERT_TRUE(soon([&] { return part<QPushButton>("save_capture").isEnabled(); }));
    click("save_capture");
    ASSERT_TRUE(shows("capture_saved", "Saved"));
    open("replay:" + std::filesystem::directory_iterator(folder / "recordings")->path().string());
    bed.close(sources().at(0).status.id);
    EXPECT_TRUE(soon([&] { return sources().size() == 1 && sources()[0].status.samples > 300; }));
    EXPECT_EQ(text("badge"), "REPLAY");
}

TEST_F(Devices, APortThatIsPluggedInBesideTheSimulatorIsOfferedAndTakesItsPlace) {
    open("sim:normal");
    EXPECT_FALSE(part<QWidget>("start").isVisible());
    const RunningPort port("olimex:x", "sim:tachy?breathing=0");
    const ListedPort listed(port.path(), "Shield");
    ASSERT_TRUE(soon([&] { return part<QWidget>("start").isVisible(); }));
    pick("sensors", "Shield");
    EXPECT_TRUE(shows("heart_rate", "120"));
    ASSERT_EQ(sources().size(), 1U);
    EXPECT_EQ(sources()[0].name, "Olimex EKG-EMG (OpenEEG P2)");
}

TEST_F(Devices, APortWithoutPermissionShowsItsRemedyBeforeAnyClick) {
    open_empty();
    const RunningPort port("text:x", "sim:normal");
    const ListedPort listed(port.path(), "Locked");
    std::filesystem::permissions(port.path(), std::filesystem::perms::none);
    std::filesystem::permissions(std::getenv("XDG_RUNTIME_DIR"),
                                 std::filesystem::perms::others_exec | std::filesystem::perms::group_exec,
                                 std::filesystem::perm_options::add);

    // Root may open anything, so this thread acts as nobody for a moment. For other users this changes nothing.
    const int self = setfsuid(65534);
    const bool shows_remedy = shows("sensors_note", "sudo usermod -aG dialout");
    if (shows_remedy) pick("sensors", "Locked");
    setfsuid(self);
    EXPECT_TRUE(shows_remedy);
    EXPECT_TRUE(sources().empty());
    std::filesystem::permissions(port.path(), std::filesystem::perms::owner_all);
    EXPECT_TRUE(soon([&] { return text("sensors_note").find("dialout") == std::string::npos; }));
}

TEST_F(Devices, ASensorIsPairedInTheWindowAfterAWrongPin) {
    FakeBluez bluez({{.address = "spp/00:11:22:33:44:66",
                      .name = "HC-05 <i>",
                      .protocol = "node",
                      .paired = false,
                      .pin = "1234"}});
    open_empty();
    pick("sensors", "HC-05");
    for (const char* pin : {"0000", "1234"}) {
        ASSERT_TRUE(soon([&] { return question() != nullptr; }));
        EXPECT_THAT(text("pairing_words"), HasSubstr("HC-05 <i> needs its PIN"));
        EXPECT_EQ(QApplication::activeModalWidget(), nullptr);
        EXPECT_FALSE(part<QPushButton>("pair").isEnabled());
        QTest::keyClicks(&part<QLineEdit>("pin"), pin);
        click("pair");
    }
    EXPECT_TRUE(shows("heart_rate", "80"));
    EXPECT_EQ(bluez.pairings_tried(), 2);
    EXPECT_EQ(sources().at(0).spec.text(), "node:spp/00:11:22:33:44:66");
}

TEST_F(Devices, APairingThatIsCancelledIsNotAskedForAgain) {
    FakeBluez bluez({{.address = "spp/00:11:22:33:44:66",
                      .name = "Belt",
                      .protocol = "chestbelt",
                      .paired = false,
                      .passkey = 4711}});
    open("chestbelt:spp/00:11:22:33:44:66");
    ASSERT_TRUE(soon([&] { return question() != nullptr; }));
    EXPECT_EQ(text("pairing_code"), "004711");
    question()->reject();
    ASSERT_TRUE(shows("notice", "pairing was cancelled"));
    EXPECT_FALSE(sources().at(0).status.retries);

    pick("sensors", "Belt");
    ASSERT_TRUE(soon([&] { return question() != nullptr; }));
    click("pair");
    EXPECT_TRUE(shows("heart_rate", "80"));
    EXPECT_EQ(sources().size(), 1U);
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
    const RunningPort port("pic6116:x?mode=binary&fast=2", "sim:normal?signal=ticks&rate=2000", {.speed = 4});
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
