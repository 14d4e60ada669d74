// Finds devices that are plugged in or nearby.
#pragma once

#include <QWidget>

#include <map>

#include "device/protocol/source_spec.h"
#include "device/transport/bluetooth.h"
#include "device/transport/lsl_inlet.h"

class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

/// Lists the serial ports, and the Bluetooth devices and LSL streams that a scan finds.
class DeviceFinder : public QWidget {
    Q_OBJECT

public:
    /// With `likely_sensors` it leaves out phones and the like, and scans Bluetooth whenever it is shown.
    enum class Lists : uint8_t { everything, likely_sensors };

    explicit DeviceFinder(Lists lists = Lists::everything);

    /// Whether the ports are watched while it is hidden.
    void watch_ports(bool watches) { watches_ports_ = watches; }

signals:
    /// `auto:` unless the device's name or services say what it is.
    void chosen(const tactus::SourceSpec& source, const QString& name);
    void port_plugged_in();

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    struct Entry {
        SourceSpec source;
        QString name;
        QString problem;
    };

    /// Returns whether there is a new one.
    bool list_ports();
    void list_streams();
    void start_scan();
    void end_scan(const std::string& problem);
    void put_nearby(const NearbyDevice& device);
    void put(const Entry& entry, const char* icon_name, const QString& remark);
    void show_note();

    Lists lists_;
    bool watches_ports_ = false;
    QTreeWidget* list_;
    QLabel* none_found_;
    QPushButton* scan_button_;
    QLabel* note_;
    std::map<QString, Entry> found_;  ///< by address
    std::string bluetooth_problem_;
    std::unique_ptr<QObject> scan_;
    std::optional<LslSearch> streams_;
};

/// A flat list of a name, an address under it, and a word on the right.
QTreeWidget* make_device_list(const char* name, const QString& title);

}  // namespace tactus::ui
