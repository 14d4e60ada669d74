#include <QProcess>
#include <QTcpServer>

#include "device/bed/bed_settings.h"
#include "device/network/publisher.h"
#include "device/network/station.h"
#include "tests/ui/window.h"
#include "ui/ward/ward_window.h"

namespace tactus::test {
namespace {

class WardWindows : public testing::Test {
protected:
    void show(Ward& ward, const std::vector<NamedBed>& beds, const std::string& url = {}) {
        window.emplace(ward, beds, settings, store, ui::qstring(folder / "recordings"), url);
        window->resize(1280, 720);
        window->show();
        ASSERT_TRUE(QTest::qWaitForWindowActive(&*window));
    }

    template <typename Widget = QWidget>
    QList<Widget*> shown(const char* name) {
        QList<Widget*> widgets = window->findChildren<Widget*>(name);
        widgets.removeIf([](const Widget* widget) { return !widget->isVisible(); });
        return widgets;
    }

    bool says(const char* name, int index, const QString& words) {
        return QTest::qWaitFor(
            [&] { return index < shown(name).size() && shown(name)[index]->accessibleDescription().contains(words); },
            60000);
    }

    void click(const char* name, int index = 0) { QTest::mouseClick(shown(name).at(index), Qt::LeftButton); }

    static bool has_ink(QWidget& strip) {
        const QImage picture = strip.grab().toImage();
        for (int x = 0; x < picture.width(); ++x) {
            for (int y = 0; y < picture.height(); ++y) {
                if (picture.pixelColor(x, y) == ui::colour::ecg) return true;
            }
        }
        return false;
    }

    Folder folder;
    DeviceStore store{folder / "devices.json"};
    SettingsFile settings{store.settings_path()};
    Bed left;
    Bed right;
    std::vector<NamedBed> both{{"<b>2", &left}, {"<b>10/x", &right}};
    std::unique_ptr<Ward> watched;
    std::optional<ui::WardWindow> window;
};

TEST_F(WardWindows, AClickOpensABedAndTheOthersAlarmStillShows) {
    watched = std::make_unique<LocalWard>(both);
    show(*watched, both, "http://127.0.0.1:1/?token=x");
    left.open({SourceSpec::parse("sim:normal?bpm=65&breathing=0")});
    right.open({SourceSpec::parse("sim:normal?then=asystole&at=6")});
    ASSERT_TRUE(says("bed_tile", 0, "HR 65\nSinus rhythm"));
    EXPECT_TRUE(has_ink(*shown("heart_strip").at(0)));
    click("bed_tile", 0);
    EXPECT_EQ(shown<QLabel>("bed_name").at(0)->text(), "<b>2");
    ASSERT_TRUE(says("ward_alarm", 0, "<b>10/x   !!! Asystole"));
    EXPECT_EQ(shown<QLabel>("alarm").at(0)->text(), "No alarm");
    EXPECT_LE(window->height(), 720);
    QTest::keyClick(window->focusWidget(), Qt::Key_A);
    EXPECT_EQ(right.snapshot()->sounding, Priority::high);

    click("ward_alarm");
    ASSERT_TRUE(QTest::qWaitFor([&] { return shown<QLabel>("alarm").at(0)->text().contains("Asystole"); }));
    QTest::keyClick(window->focusWidget(), Qt::Key_A);
    EXPECT_FALSE(right.snapshot()->sounding);
    click("record");
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(folder / "recordings/<b>10%2Fx"); }));
    EXPECT_FALSE(left.snapshot()->is_recording());
    right.set_limits(AlarmLimits(PatientType::child));
    ASSERT_TRUE(QTest::qWaitFor([&] { return stored_limits(settings, "<b>10/x") == AlarmLimits(PatientType::child); }));
    EXPECT_EQ(left.snapshot()->limits, stored_limits(settings));

    QTest::keyClick(window->focusWidget(), Qt::Key_0, Qt::ControlModifier);
    EXPECT_TRUE(says("bed_tile", 1, "HR ---"));
    click("browser");
    EXPECT_EQ(shown<QLabel>("web_address").at(0)->text(), "http://127.0.0.1:1/?token=x");
    window->close();
    EXPECT_EQ(shown("quit_question").size(), 1);
}

TEST_F(WardWindows, AStationAcknowledgesOnlyWhereTheBedAllows) {
    QTcpServer finder;
    ASSERT_TRUE(finder.listen(QHostAddress::LocalHost));
    const int port = finder.serverPort();
    finder.close();
    QProcess mosquitto;
    mosquitto.start("/usr/sbin/mosquitto",
                    {"-c", ui::qstring(folder.write(
                               "broker.conf", fmt::format("listener {} 127.0.0.1\nallow_anonymous true\n", port)))});
    const Broker broker = Broker::parse(fmt::format("mqtt://127.0.0.1:{}", port));
    const auto ignore = [](const auto&) {};
    auto station = std::make_unique<Station>(broker, Station::Listener{ignore, ignore});
    station->start();
    watched = std::move(station);
    show(*watched, {});
    EXPECT_EQ(shown("no_beds").size(), 1);
    for (const NamedBed& named : both) named.bed->open({SourceSpec::parse("sim:normal?then=asystole&at=6")});
    const Publisher strict(left, both[0].name, broker, {}, ignore);
    std::optional<Publisher> lenient(std::in_place, right, both[1].name, broker,
                                     Publisher::Choice{.allows_acknowledging = true}, ignore);
    ASSERT_TRUE(says("bed_tile", 1, "Sinus rhythm"));
    EXPECT_EQ(shown("bed_tile")[0]->accessibleName(), "<b>2");
    EXPECT_TRUE(has_ink(*shown("heart_strip").at(1)));
    ASSERT_TRUE(says("bed_tile", 0, "!!! Asystole") && says("bed_tile", 1, "!!! Asystole"));

    click("bed_tile", 0);
    EXPECT_FALSE(shown("ward_acknowledge").at(0)->isEnabled());
    click("ward_alarm");
    click("ward_acknowledge");
    EXPECT_TRUE(eventually([&] { return !right.snapshot()->sounding; }));
    EXPECT_EQ(left.snapshot()->sounding, Priority::high);

    lenient.reset();
    ASSERT_TRUE(says("large_bed", 0, "Link lost: the bed was closed"));
    EXPECT_FALSE(has_ink(*shown("heart_strip").at(0)));
    click("ward_acknowledge");
    EXPECT_EQ(shown("bed_tile").size(), 1);
    mosquitto.kill();
    mosquitto.waitForFinished();
    EXPECT_TRUE(says("bed_tile", 0, "Asystole (state unknown)\n! Link lost"));
}

}  // namespace
}  // namespace tactus::test
