// The window, which stacks the pages.
#pragma once

#include <QWidget>

#include "device/bed/settings_file.h"
#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QPushButton;
class QStackedWidget;

namespace tactus::ui {

class ReviewPage;

enum class Page : uint8_t { monitor, devices, clocks, alarms, review };

/// A view of one bed: the bars along the top, and the pages under them.
class MainWindow : public QWidget {
public:
    /// The bed and the settings must outlive the window. The bed is given the stored limits.
    MainWindow(Bed& bed, SettingsFile& settings, DeviceStore store, const QString& recordings_folder);
    ~MainWindow() override;

    void show_page(Page page);
    void review(const QString& path);

    BedView& bed() { return bed_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void remember_choices(SettingsFile& settings);
    QPushButton* add_page(Page page, const QString& title, const char* tab_name, QWidget* widget);

    BedView bed_;
    StoredDevices devices_;
    QStackedWidget* pages_;
    std::map<Page, QPushButton*> tabs_;
    ReviewPage* review_ = nullptr;
};

}  // namespace tactus::ui
