#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <QWidget>

#include "device/acquisition/acquisition.h"
#include "device/acquisition/live_analysis.h"

class QLabel;

namespace tactus::ui {

class ControlBar;
class ReadingsPanel;
class SourceBar;
class TraceArea;

/// The bedside monitor: joins an acquisition to the traces, the readings and the controls.
class MonitorPage : public QWidget {
    Q_OBJECT

public:
    /// The Record button makes its files in `recordings_folder`.
    explicit MonitorPage(QString recordings_folder);

    /// Throws InputError, and goes on as before, if a record cannot be read.
    void connect_to(std::vector<SourceSpec> sources);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void draw_frame();
    void show_status();
    void show_readings(const AcquisitionStatus& status);
    void pick_source(size_t index);
    void toggle_recording();
    void stop_recording();
    void tell(const QString& message, bool lasting);

    QString recordings_folder_;
    std::vector<SourceSpec> sources_;
    std::unique_ptr<LiveAnalysis> analysis_;
    std::unique_ptr<Acquisition> acquisition_;
    std::vector<StreamNews> news_;
    bool recording_ = false;
    bool frozen_ = false;
    int64_t skipped_samples_ = 0;

    SourceBar* source_bar_;
    TraceArea* traces_;
    ReadingsPanel* readings_;
    QLabel* message_;
    ControlBar* controls_;
    QTimer frame_timer_;
    QTimer status_timer_;
    QTimer message_timer_;
    QElapsedTimer since_frame_;
    QElapsedTimer since_readings_;
};

}  // namespace tactus::ui
