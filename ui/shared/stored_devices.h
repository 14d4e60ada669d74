// The window's copy of devices.json, which is read and changed in the background.
#pragma once

#include "device/acquisition/device_store.h"
#include "ui/shared/background.h"

class QWidget;

namespace tactus::ui {

class StoredDevices : public QObject {
    Q_OBJECT

public:
    explicit StoredDevices(DeviceStore store);

    const std::vector<KnownDevice>& all() const { return contents_.devices; }
    double screen_factor() const { return contents_.screen_factor; }

    /// Why the file cannot be read; the monitor works without it.
    const QString& problem() const { return contents_.problem; }

    /// Its calls wait for the disk.
    const DeviceStore& store() const { return store_; }

    /// Runs the job, reads the file again, and then calls `done`.
    void change(QObject* owner, std::function<void(const DeviceStore&)> job, const Background::Done& done = {});

    /// The command line may have changed it.
    void reload();

signals:
    void changed();

private:
    struct Contents {
        std::vector<KnownDevice> devices;
        double screen_factor = 1;
        QString problem;
    };

    Contents read() const;

    DeviceStore store_;
    Contents contents_;
    Background jobs_;
};

/// A screen's pixels to a millimetre, after its calibration.
double pixels_per_mm(const QWidget& widget, double screen_factor);

}  // namespace tactus::ui
