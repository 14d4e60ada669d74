// The list of sensors beside the traces, which connects one in a click.
#pragma once

#include <QFrame>

#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

class DeviceFinder;

/// It shows while nothing is open or nothing could be opened, when it is offered, and when a port is plugged in while
/// no device is open. It makes way as soon as a device is being read.
class StartPanel : public QFrame {
    Q_OBJECT

public:
    StartPanel(BedView& bed, StoredDevices& devices);

    /// Shows it beside a simulation or a replay, until a source is chosen.
    void offer();

signals:
    void review_asked();

private:
    void connect_to(SourceSpec source);
    void follow_bed();

    BedView& bed_;
    StoredDevices& devices_;
    DeviceFinder* finder_;
    QLabel* problem_;
    QPushButton* close_;
    QPushButton* simulate_;
    std::optional<int> offered_at_version_;  ///< of the bed's sources
    bool is_connecting_ = false;
};

}  // namespace tactus::ui
