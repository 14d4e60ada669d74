// The Monitor page.
#pragma once

#include <QTime>
#include <QWidget>

#include "device/bed/settings_file.h"
#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QLabel;
class QScrollBar;

namespace tactus::ui {

class ControlBar;
class ReadingsPanel;
class TraceArea;
class TrendPanel;

/// The bedside monitor: the traces, the readings and their controls.
class MonitorPage : public QWidget {
    Q_OBJECT

public:
    /// The Record button makes its files in `recordings_folder`.
    MonitorPage(BedView& bed, SettingsFile& settings, const StoredDevices& devices, QString recordings_folder);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// Each change of this is told: the state, the file, the count of troubles, and whether one goes on.
    using RecordingStage = std::tuple<RecordingState, std::filesystem::path, int, bool>;

    void apply_view();
    void place_overlays();
    void set_frozen(bool frozen);
    void scroll_by(int steps);
    void tell_scrolled();
    QString leads_key() const;
    void choose_leads(const std::vector<bool>& shown);
    void follow_channels();
    void toggle_all_leads();
    void show_status();
    void toggle_recording();
    void show_recordings();
    void tell_of(const RecordingStatus& recording);
    void tell(const QString& message, bool lasting);

    BedView& bed_;
    SettingsFile& settings_;
    QString recordings_folder_;
    QString recalled_leads_;
    std::vector<bool> leads_before_all_;
    QTime frozen_at_;
    std::map<int, RecordingStage> told_recordings_;  ///< by number
    qint64 started_second_ = 0;
    int started_this_second_ = 0;
    bool showed_capture_ = false;

    TraceArea* traces_;
    ReadingsPanel* readings_;
    TrendPanel* trend_;
    QScrollBar* scroll_;
    QLabel* message_;
    ControlBar* controls_;
    QTimer message_timer_;
};

}  // namespace tactus::ui
