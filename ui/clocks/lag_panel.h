// Guides through measuring and correcting the lag between nodes.
#pragma once

#include <QWidget>

#include "device/acquisition/rotation_lag_meter.h"
#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

/// The check that the clocks agree: all nodes are turned together, and the lag between their gyroscopes is shown.
class LagPanel : public QWidget {
    Q_OBJECT

public:
    LagPanel(BedView& bed, StoredDevices& devices);

private:
    void start();
    void reset();
    void follow();
    void store();
    void remember_lag(const SourceSpec& source);

    BedView& bed_;
    StoredDevices& devices_;
    std::shared_ptr<RotationLagMeter> meter_;
    QElapsedTimer waiting_;
    std::vector<RotationLagMeter::Lag> lags_;
    QLabel* text_;
    QPushButton* measure_;
    QPushButton* store_;
};

}  // namespace tactus::ui
