// The window on several beds: this program's own, or a station's.
#pragma once

#include "device/network/local_ward.h"
#include "ui/main_window.h"

class QLabel;

namespace tactus::ui {

class BedTile;
class Overview;
class WardBanner;

/// A line with the gravest alarm stays on top. Under it is the overview, or one bed in full.
class WardWindow : public QWidget {
public:
    /// `beds` are those of the ward that are this program's own. They, the ward and the settings must outlive it.
    WardWindow(Ward& ward, std::vector<NamedBed> beds, SettingsFile& settings, const DeviceStore& store,
               QString recordings_folder, const std::string& web_url);
    ~WardWindow() override;

    /// No name gives the overview.
    void open_bed(const std::string& name);

protected:
    void closeEvent(QCloseEvent* event) override;

private:
    QWidget* make_top_line(const std::string& web_url);
    MainWindow& monitor_of(const NamedBed& named);
    void show_frame();
    void show_status();
    void acknowledge();

    /// The one that Acknowledge is for.
    const BedReport* addressed_bed() const;

    Ward& ward_;
    std::vector<NamedBed> beds_;
    SettingsFile& settings_;
    StoredDevices devices_;
    QString recordings_folder_;
    Sounder* sounder_;
    QStackedWidget* pages_;
    Overview* overview_;
    BedTile* large_;
    WardBanner* banner_;
    std::map<std::string, MainWindow*> monitors_;
    std::string open_;
    QWidget* controls_ = nullptr;
    QPushButton* back_ = nullptr;
    QLabel* title_ = nullptr;
    QLabel* no_sound_ = nullptr;
    QPushButton* silence_ = nullptr;
    QPushButton* acknowledge_ = nullptr;
    QLabel* clock_ = nullptr;
    QTimer frame_timer_;
    QElapsedTimer since_frame_;
    QElapsedTimer since_status_;
};

}  // namespace tactus::ui
