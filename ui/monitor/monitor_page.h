// The Monitor page.
#pragma once

#include <QDateTime>
#include <QWidget>

#include "device/bed/settings_file.h"
#include "ui/shared/recording_control.h"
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
    /// `side_panel` stands to the left of the traces, whenever it shows itself.
    MonitorPage(BedView& bed, SettingsFile& settings, const StoredDevices& devices, RecordingControl& recording,
                QWidget* side_panel);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void connect_controls(RecordingControl& recording);
    void apply_view();
    void fit_parts();
    void place_overlays();
    void set_frozen(bool frozen);
    void scroll_by(int steps);
    void tell_scrolled();
    QString leads_key() const;
    void choose_leads(const std::vector<bool>& shown);
    void follow_channels();
    void toggle_all_leads();
    void show_status();
    void tell(const QString& message, bool lasting);

    BedView& bed_;
    SettingsFile& settings_;
    QString recalled_leads_;
    std::vector<bool> leads_before_all_;
    QDateTime frozen_at_;
    bool was_paused_ = false;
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
