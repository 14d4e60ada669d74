// Finds devices that are plugged in or nearby.
#pragma once

#include <QWidget>

#include <map>

#include "device/protocol/source_spec.h"
#include "device/transport/bluetooth.h"

class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

/// Lists the serial ports, and the Bluetooth devices that a scan finds.
class DeviceFinder : public QWidget {
    Q_OBJECT

public:
    DeviceFinder();

    void clear_choice();

signals:
    /// The protocol is a guess.
    void chosen(const tactus::SourceSpec& source, const QString& name);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void list_ports();
    void toggle_scan();
    void end_scan(const std::string& problem);
    void put(const NearbyDevice& device);

    QTreeWidget* list_;
    QPushButton* scan_button_;
    QLabel* note_;
    std::map<QString, NearbyDevice> found_;
    std::unique_ptr<QObject> scan_;
};

/// A flat list of a name, an address under it, and a word on the right.
QTreeWidget* make_device_list(const char* name);

}  // namespace tactus::ui
