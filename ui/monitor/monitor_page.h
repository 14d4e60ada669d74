// The Monitor page.
#pragma once

#include <QWidget>

#include "ui/alarms/alarm_centre.h"

class QLabel;
class QScrollBar;

namespace tactus::ui {

class ControlBar;
class ReadingsPanel;
class TrendPanel;

/// The bedside monitor: the traces, the readings and their controls.
class MonitorPage : public QWidget {
    Q_OBJECT

public:
    /// The Record button makes its files in `recordings_folder`.
    MonitorPage(Session& session, AlarmCentre& alarms, QString recordings_folder);

protected:
    void resizeEvent(QResizeEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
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
    void stop_recording();
    void tell(const QString& message, bool lasting);

    Session& session_;
    QString recordings_folder_;
    QString recalled_leads_;
    std::vector<bool> leads_before_all_;
    QTime frozen_at_;
    bool recording_ = false;
    bool showed_capture_ = false;
    int64_t skipped_samples_ = 0;

    TraceArea* traces_;
    ReadingsPanel* readings_;
    TrendPanel* trend_;
    QScrollBar* scroll_;
    QLabel* message_;
    ControlBar* controls_;
    QTimer message_timer_;
    QElapsedTimer since_readings_;
};

}  // namespace tactus::ui
