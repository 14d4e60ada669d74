#include "ui/devices/device_finder.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTimer>
#include <QTreeWidget>

#include "device/transport/serial.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double scan_s = 15;
constexpr int port_check_ms = 2000;

QString strength_text(int dbm) {
    const int bars = dbm >= -60 ? 4 : dbm >= -72 ? 3 : dbm >= -84 ? 2 : 1;
    return QString("%1  %2 dBm").arg(QString("▂▄▆█").left(bars)).arg(dbm);
}

}  // namespace

QTreeWidget* make_device_list(const char* name) {
    auto* list = new QTreeWidget;
    list->setObjectName(name);
    list->setColumnCount(2);
    list->setHeaderHidden(true);
    list->setRootIsDecorated(false);
    list->header()->setStretchLastSection(false);
    list->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    list->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    return list;
}

DeviceFinder::DeviceFinder()
    : list_(make_device_list("nearby")),
      scan_button_(new QPushButton(tr("Scan Bluetooth"))),
      note_(make_label({}, "bluetooth_note")) {
    scan_button_->setObjectName("scan");
    note_->setWordWrap(true);
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Nearby"), "heading"), 1);
    heading->addWidget(scan_button_);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addLayout(heading);
    layout->addWidget(list_, 1);
    layout->addWidget(note_);

    connect(scan_button_, &QPushButton::clicked, this, &DeviceFinder::toggle_scan);
    connect(list_, &QTreeWidget::itemSelectionChanged, this, [this] {
        if (list_->selectedItems().isEmpty()) return;
        const NearbyDevice& device = found_.at(list_->selectedItems()[0]->data(0, Qt::UserRole).toString());
        const Protocol* guess = guess_protocol(device.name, device.services);
        LinkAddress address = device.address;
        if (guess && guess->gatt) address.kind = LinkAddress::Kind::ble;
        emit chosen(SourceSpec(guess ? *guess : protocol_named("text"), address.text()), qstring(device.name));
    });
    auto* watch = new QTimer(this);
    connect(watch, &QTimer::timeout, this, [this] {
        if (isVisible()) list_ports();
    });
    watch->start(port_check_ms);
}

void DeviceFinder::clear_choice() {
    list_->clearSelection();
}

void DeviceFinder::showEvent(QShowEvent* /*event*/) {
    list_ports();
    if (!scan_) end_scan(bluetooth_problem());
}

void DeviceFinder::list_ports() {
    const std::vector<SerialPortInfo> ports = list_serial_ports();
    for (int row = list_->topLevelItemCount() - 1; row >= 0; --row) {
        const LinkAddress& address = found_.at(list_->topLevelItem(row)->data(0, Qt::UserRole).toString()).address;
        if (address.kind == LinkAddress::Kind::serial &&
            std::ranges::count(ports, address.place, &SerialPortInfo::path) == 0) {
            delete list_->topLevelItem(row);
        }
    }
    for (const auto& [path, description] : ports) {
        const LinkAddress address{LinkAddress::Kind::serial, path};
        put({address, description});
    }
}

void DeviceFinder::toggle_scan() {
    if (scan_) return end_scan({});
    scan_button_->setText(tr("Stop scanning"));
    note_->clear();
    scan_ = scan_bluetooth(
        scan_s, [this](const NearbyDevice& device) { put(device); },
        [this](const std::string& problem) { end_scan(problem); });
}

void DeviceFinder::end_scan(const std::string& problem) {
    if (scan_) scan_.release()->deleteLater();
    scan_button_->setText(tr("Scan Bluetooth"));
    note_->setText(sentence(problem));
}

void DeviceFinder::put(const NearbyDevice& device) {
    const QString key = qstring(device.address.place);
    found_[key] = device;
    QTreeWidgetItem* item = nullptr;
    for (int row = 0; row < list_->topLevelItemCount(); ++row) {
        if (list_->topLevelItem(row)->data(0, Qt::UserRole) == key) item = list_->topLevelItem(row);
    }
    if (!item) item = new QTreeWidgetItem(list_);
    const bool is_port = device.address.kind == LinkAddress::Kind::serial;
    const QString name = !device.name.empty() ? qstring(device.name).simplified()
                         : is_port            ? tr("Serial port")
                                              : tr("No name");
    item->setData(0, Qt::UserRole, key);
    item->setText(0, name + "\n" + qstring(device.address.text()));
    item->setText(1, device.strength_dbm ? strength_text(*device.strength_dbm) : QString());
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
}

}  // namespace tactus::ui
