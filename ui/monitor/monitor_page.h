#pragma once

#include <QWidget>

#include "ui/shared/session.h"

class QLabel;

namespace tactus::ui {

class ControlBar;
class ReadingsPanel;
class TraceArea;

/// The bedside monitor: the traces, the readings and their controls.
class MonitorPage : public QWidget {
    Q_OBJECT

public:
    /// The Record button makes its files in `recordings_folder`.
    MonitorPage(Session& session, QString recordings_folder);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void take_readings(const std::vector<StreamNews>& news);
    void show_status();
    void toggle_recording();
    void stop_recording();
    void tell(const QString& message, bool lasting);

    Session& session_;
    QString recordings_folder_;
    Readings latest_;
    bool recording_ = false;
    bool showed_capture_ = false;
    int64_t skipped_samples_ = 0;

    TraceArea* traces_;
    ReadingsPanel* readings_;
    QLabel* message_;
    ControlBar* controls_;
    QTimer message_timer_;
    QElapsedTimer since_readings_;
};

}  // namespace tactus::ui
