#pragma once

#include <QElapsedTimer>
#include <QSettings>
#include <QTimer>

#include "device/acquisition/acquisition.h"
#include "device/acquisition/calibration_run.h"
#include "device/acquisition/device_store.h"
#include "device/acquisition/live_analysis.h"
#include "device/acquisition/rotation_lag_meter.h"
#include "device/emulation/demo_nodes.h"

namespace tactus::ui {

struct OpenSource {
    SourceSpec spec;
    QString name;
    SourceStatus status;
};

struct PatientDetails {
    QString name;
    QString notes;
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

    /// Three emulated nodes, in place of any simulation or replay. Throws InputError while a real device is open.
    void open_demo();
    bool is_emulated(const SourceSpec& spec) const { return demo_node(spec) != nullptr; }

    /// Corrects a device by this much more from now on, and remembers that. Throws InputError.
    void add_lag(SourceId source, double lag_s);

    const std::vector<OpenSource>& sources() const { return sources_; }
    const OpenSource* find(const SourceSpec& spec) const;
    const OpenSource* find(SourceId source) const;

    /// Looks up the sources' names again.
    void rename();

    /// The run gets this source's samples until it is dropped.
    void feed(SourceId source, const std::shared_ptr<CalibrationRun>& run);
    void feed(const std::shared_ptr<RotationLagMeter>& watch);

    /// The devices that were open last.
    std::vector<SourceSpec> remembered_devices() const;

    /// Of the stream that the numbers on the screen come from.
    const Readings& readings() const { return readings_; }

    /// Of every stream that has signal and is no stored capture.
    const std::vector<Readings>& live_readings() const { return live_readings_; }

    const PatientDetails& patient() const { return patient_; }
    void set_patient(const PatientDetails& patient);

    /// Throws InputError.
    void start_recording(const QString& path);

    QSettings& settings() { return settings_; }
    const QSettings& settings() const { return settings_; }

    double screen_factor() const { return screen_factor_; }
    void set_screen_factor(double factor);

    Acquisition& acquisition() { return acquisition_; }
    LiveAnalysis& analysis() { return analysis_; }
    const DeviceStore& store() const { return store_; }

signals:
    void sources_changed();
    void status_changed();
    void screen_changed();
    void beat();
    void polled(const std::vector<tactus::ClockPoll>& polls);
    void frame(const std::vector<tactus::StreamNews>& news, double elapsed_s);

private:
    const DemoNodes::Node* demo_node(const SourceSpec& spec) const;
    void deliver(Delivery delivery);
    void announce(const ClockPoll& poll);
    void drop(SourceId source);
    void take_frame();
    void take_readings(const std::vector<StreamNews>& news);
    void take_status();

    DeviceStore store_;
    QSettings settings_;
    PatientDetails patient_;
    Readings readings_;
    std::vector<Readings> live_readings_;
    double screen_factor_ = 1;
    std::vector<OpenSource> sources_;
    std::mutex mutex_;
    SourceId fed_from_ = 0;
    std::weak_ptr<CalibrationRun> fed_;
    std::weak_ptr<RotationLagMeter> turn_watch_;
    std::vector<ClockPoll> polls_;
    std::unique_ptr<DemoNodes> demo_;
    LiveAnalysis analysis_{{}};
    Acquisition acquisition_;
    QTimer frame_timer_;
    QTimer status_timer_;
    QElapsedTimer since_frame_;
    QElapsedTimer since_samples_;
};

}  // namespace tactus::ui
