#pragma once

#include <QElapsedTimer>
#include <QTimer>

#include "device/acquisition/acquisition.h"
#include "device/acquisition/calibration_run.h"
#include "device/acquisition/device_store.h"
#include "device/acquisition/live_analysis.h"

namespace tactus::ui {

struct OpenSource {
    SourceSpec spec;
    QString name;
    SourceStatus status;
};

/// The sources that are open, which all pages show.
class Session : public QObject {
    Q_OBJECT

public:
    explicit Session(DeviceStore store);

    /// Throws InputError, and changes nothing, if a record cannot be read. A device that is open already is opened
    /// anew. A real device takes the place of any simulation or replay, so that the two are not confused.
    void open(const std::vector<SourceSpec>& specs, std::optional<SourceId> replaced = {});
    void close(SourceId source);

    const std::vector<OpenSource>& sources() const { return sources_; }
    const OpenSource* find(const SourceSpec& spec) const;
    const OpenSource* find(SourceId source) const;

    /// Looks up the sources' names again.
    void rename();

    /// The run gets this source's samples until it is dropped.
    void feed(SourceId source, const std::shared_ptr<CalibrationRun>& run);

    double screen_factor() const { return screen_factor_; }
    void set_screen_factor(double factor);

    Acquisition& acquisition() { return acquisition_; }
    LiveAnalysis& analysis() { return analysis_; }
    const DeviceStore& store() const { return store_; }

signals:
    void sources_changed();
    void status_changed();
    void screen_changed();
    void frame(const std::vector<tactus::StreamNews>& news, double elapsed_s);

private:
    void deliver(Delivery delivery);
    void drop(SourceId source);
    void take_frame();
    void take_status();

    DeviceStore store_;
    double screen_factor_ = 1;
    std::vector<OpenSource> sources_;
    std::mutex mutex_;
    SourceId fed_from_ = 0;
    std::weak_ptr<CalibrationRun> fed_;
    LiveAnalysis analysis_{{}};
    Acquisition acquisition_;
    QTimer frame_timer_;
    QTimer status_timer_;
    QElapsedTimer since_frame_;
    QElapsedTimer since_samples_;
};

}  // namespace tactus::ui
