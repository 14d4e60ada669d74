// The window, which stacks the pages.
#pragma once

#include <QWidget>

#include "device/bed/settings_file.h"
#include "ui/shared/recording_control.h"
#include "ui/shared/stored_devices.h"

class QPushButton;
class QStackedWidget;

namespace tactus::ui {

class RestingPage;
class ReviewPage;
class Sounder;
class StartPanel;

enum class Page : uint8_t { monitor, devices, clocks, alarms, review, recordings, resting, variability };

/// Where a bed stands among others.
struct BedPlace {
    std::string name;  ///< with one, its limits are stored as its own, and its devices are not remembered
    std::optional<AlarmLimits> limits;  ///< in place of the stored ones
    std::string web_url;
    Sounder* ward_sounder = nullptr;  ///< a ward sounds the alarms, and asks the pairing questions
};

/// A view of one bed: the pages' keys at the left, two lines along the top, and the page.
class MainWindow : public QWidget {
public:
    /// The bed and the settings must outlive the window. The bed is given the stored limits.
    MainWindow(Bed& bed, SettingsFile& settings, DeviceStore store, const QString& recordings_folder,
               BedPlace place = {});
    ~MainWindow() override;

    void show_page(Page page);
    void focus_page();
    void review(const QString& path);

    /// Lists the sensors beside what is being played.
    void offer_devices();

    BedView& bed() { return bed_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* make_variability_page(SettingsFile& settings);
    void take_twelve_leads();
    void remember_choices(SettingsFile& settings);
    QWidget* make_rail(SettingsFile& settings, Sounder& sounder);
    QWidget* make_top_lines(SettingsFile& settings, const Sounder& sounder);
    QPushButton* add_page(Page page, const QString& title, const char* icon_name, const QString& help, QWidget* widget);

    BedPlace place_;
    BedView bed_;
    StoredDevices devices_;
    RecordingControl recording_;
    QStackedWidget* pages_;
    std::map<Page, QPushButton*> tabs_;
    ReviewPage* review_ = nullptr;
    RestingPage* resting_ = nullptr;
    StartPanel* start_ = nullptr;
};

}  // namespace tactus::ui
