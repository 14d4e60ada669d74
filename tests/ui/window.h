// The fixture for tests of the window.
#pragma once

#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QTest>

#include "tests/support/files.h"
#include "ui/main_window.h"
#include "ui/shared/theme.h"

namespace tactus::test {

/// The real window, worked by the names of its parts.
class Window : public testing::Test {
protected:
    void open(const std::string& source) {
        bed.open({SourceSpec::parse(source)});
        window.bed().refresh();
        window.resize(1280, 720);
        window.show();
        ASSERT_TRUE(QTest::qWaitForWindowActive(&window));
    }

    /// Where several have the name, one that shows.
    template <typename Widget>
    Widget& part(const char* name) {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        auto widgets = window.findChildren<Widget*>(name);
        if (widgets.isEmpty()) throw std::runtime_error(std::string("the window has no ") + name);
        const auto shown = std::ranges::find_if(widgets, &QWidget::isVisible);
        return shown == widgets.end() ? *widgets[0] : **shown;
    }

    std::string text(const char* name) { return part<QLabel>(name).text().toStdString(); }
    void click(const char* name) { QTest::mouseClick(&part<QPushButton>(name), Qt::LeftButton); }

    static bool soon(const std::function<bool()>& condition) { return QTest::qWaitFor(condition, 60000); }
    bool shows(const char* name, std::string_view words) {
        return soon([&] { return text(name).find(words) != std::string::npos; });
    }

    void choose(const char* button, const QString& entry) {
        for (QAction* action : part<QPushButton>(button).menu()->actions()) {
            if (action->text() == entry) return action->trigger();
        }
        FAIL() << "no entry " << entry.toStdString();
    }

    const std::vector<OpenSource>& sources() { return window.bed().sources(); }
    double recorded_s() { return window.bed().now().recordings.at(0).duration_s; }

    /// The recording, once the window has said that it is saved.
    std::filesystem::path stop_recording() {
        click("record");
        EXPECT_TRUE(shows("message", "Saved"));
        return window.bed().now().recordings.at(0).files.path;
    }

    QImage lane_picture() { return part<QWidget>("lane").grab().toImage(); }

    Folder folder;
    DeviceStore store{folder / "devices.json"};
    SettingsFile settings{store.settings_path()};
    Bed bed;
    ui::MainWindow window{bed, settings, store, ui::qstring(folder / "recordings")};
};

}  // namespace tactus::test
