#include "ui/devices/device_finder.h"

#include <QApplication>
#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTimer>
#include <QTreeWidget>

#include "core/base/input_error.h"
#include "device/transport/port_list.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr double scan_s = 15;
constexpr int port_check_ms = 1000;

QString strength_text(int dbm) {
    const int bars = dbm >= -60 ? 4 : dbm >= -72 ? 3 : dbm >= -84 ? 2 : 1;
    return QString("%1  %2 dBm").arg(QString("▂▄▆█").left(bars)).arg(dbm);
}

QString key_of(const QTreeWidgetItem& item) {
    return item.data(0, Qt::UserRole).toString();
}

}  // namespace

QTreeWidget* make_device_list(const char* name, const QString& title) {
    auto* list = new QTreeWidget;
    list->setObjectName(name);
    list->setAccessibleName(title);
    list->setColumnCount(2);
    list->setHeaderHidden(true);
    list->setRootIsDecorated(false);
    list->header()->setStretchLastSection(false);
    list->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    list->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
    return list;
}

DeviceFinder::DeviceFinder(Lists lists)
    : lists_(lists),
      list_(make_device_list(lists == Lists::everything ? "nearby" : "sensors", tr("Plugged in or nearby"))),
      none_found_(make_label(tr("Nothing yet. Plug a sensor in, or switch one on and scan."), "caption")),
      scan_button_(make_button(tr("Scan"), lists == Lists::everything ? "scan" : "scan_sensors", "bluetooth",
                               tr("Look for Bluetooth sensors and Lab Streaming Layer streams for 15 s"))),
      note_(make_label({}, lists == Lists::everything ? "bluetooth_note" : "sensors_note")) {
    note_->setWordWrap(true);
    note_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    none_found_->setWordWrap(true);
    none_found_->setAlignment(Qt::AlignCenter);
    (new QVBoxLayout(list_->viewport()))->addWidget(none_found_);
    list_->setIconSize({20, 20});
    list_->viewport()->setCursor(Qt::PointingHandCursor);
    auto* heading = new QHBoxLayout;
    heading->addWidget(make_label(tr("Plugged in or nearby"), "heading"), 1);
    heading->addWidget(scan_button_);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addLayout(heading);
    layout->addWidget(list_, 1);
    layout->addWidget(note_);

    connect(scan_button_, &QPushButton::clicked, this, [this] {
        if (scan_) return end_scan(bluetooth_problem_);
        start_scan();
        try {
            streams_.emplace();
        } catch (const InputError&) {
            // Without liblsl there are no streams to list; an `lsl:` source says how to get it.
        }
    });
    const auto choose = [this](const QTreeWidgetItem* item) {
        // Some desktops report one click as both signals.
        if (QApplication::activeModalWidget() || !isVisible()) return;
        const Entry entry = found_.at(key_of(*item));
        if (entry.problem.isEmpty()) emit chosen(entry.source, entry.name);
    };
    connect(list_, &QTreeWidget::itemClicked, this, choose);
    connect(list_, &QTreeWidget::itemActivated, this, choose);
    auto* watch = new QTimer(this);
    connect(watch, &QTimer::timeout, this, [this] {
        if (streams_) list_streams();
        if ((isVisible() || watches_ports_) && list_ports()) emit port_plugged_in();
    });
    watch->start(port_check_ms);
    list_ports();
}

void DeviceFinder::showEvent(QShowEvent* /*event*/) {
    list_ports();
    if (scan_) return;
    end_scan(bluetooth_problem());
    if (lists_ == Lists::likely_sensors && bluetooth_problem_.empty()) start_scan();
}

/// A scan slows the link that is opened next.
void DeviceFinder::hideEvent(QHideEvent* /*event*/) {
    end_scan(bluetooth_problem_);
}

bool DeviceFinder::list_ports() {
    std::vector<SerialPortInfo> ports = list_serial_ports();
    if (lists_ == Lists::likely_sensors)
        std::erase_if(ports, [](const SerialPortInfo& port) { return port.is_built_in; });
    for (int row = list_->topLevelItemCount() - 1; row >= 0; --row) {
        const QString key = key_of(*list_->topLevelItem(row));
        const LinkAddress link = *found_.at(key).source.link();
        if (link.kind != LinkAddress::Kind::serial || std::ranges::count(ports, link.place, &SerialPortInfo::path) > 0)
            continue;
        delete list_->topLevelItem(row);
        found_.erase(key);
    }
    const size_t known = found_.size();
    for (const SerialPortInfo& port : ports) {
        const QString name = port.description.empty() ? tr("Serial port") : qstring(port.description);
        put({SourceSpec(protocol_named("auto"), port.path), name, qstring(port.problem)}, "usb-symbol",
            port.problem.empty() ? QString() : tr("No permission"));
    }
    show_note();
    return found_.size() > known;
}

void DeviceFinder::list_streams() {
    for (const LslStream& stream : streams_->streams()) {
        if (!stream.is_signal || qstring(stream.name).trimmed().isEmpty()) continue;
        put({SourceSpec(protocol_named("lsl"), stream.name),
             tr("%1 stream on %2").arg(qstring(stream.type), qstring(stream.host))},
            "broadcast", "LSL");
    }
}

void DeviceFinder::start_scan() {
    scan_button_->setText(tr("Stop"));
    bluetooth_problem_.clear();
    show_note();
    scan_ = scan_bluetooth(
        scan_s, [this](const NearbyDevice& device) { put_nearby(device); },
        [this](const std::string& problem) {
            bluetooth_problem_ = problem;

            // Streams are looked for even where there is no Bluetooth.
            if (problem.empty() || !streams_) return end_scan(problem);
            show_note();
            QTimer::singleShot(static_cast<int>(1000 * scan_s), scan_.get(), [this] { end_scan(bluetooth_problem_); });
        });
}

void DeviceFinder::end_scan(const std::string& problem) {
    if (scan_) scan_.release()->deleteLater();
    streams_.reset();
    scan_button_->setText(tr("Scan"));
    bluetooth_problem_ = problem;
    show_note();
}

void DeviceFinder::put_nearby(const NearbyDevice& device) {
    const Protocol* guess = guess_protocol(device.name, device.services);
    const bool has_byte_stream = device.may_be_serial || std::ranges::count(device.services, nordic_uart.service) > 0;
    if (lists_ == Lists::likely_sensors && !guess && !has_byte_stream) return;
    LinkAddress address = device.address;
    if (guess && guess->gatt) address.kind = LinkAddress::Kind::ble;
    put({SourceSpec(guess ? *guess : protocol_named("auto"), address.text()), qstring(device.name).simplified()},
        "bluetooth", device.strength_dbm ? strength_text(*device.strength_dbm) : QString());
}

void DeviceFinder::put(const Entry& entry, const char* icon_name, const QString& remark) {
    const QString key = qstring(entry.source.link()->place);
    found_.insert_or_assign(key, entry);
    QTreeWidgetItem* item = nullptr;
    for (int row = 0; row < list_->topLevelItemCount(); ++row) {
        if (key_of(*list_->topLevelItem(row)) == key) item = list_->topLevelItem(row);
    }
    if (!item) {
        item = new QTreeWidgetItem(list_);
        item->setData(0, Qt::UserRole, key);
        item->setIcon(0, themed_icon(icon_name));
        item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    }
    item->setText(0, (entry.name.isEmpty() ? tr("No name") : entry.name) + "\n" + qstring(entry.source.address()));
    item->setToolTip(0, plain_tip(item->text(0)));
    item->setText(1, remark);
    item->setForeground(1, entry.problem.isEmpty() ? colour::quiet_text : colour::technical);
    none_found_->hide();
}

void DeviceFinder::show_note() {
    QStringList notes;
    for (const auto& [address, entry] : found_) {
        if (!entry.problem.isEmpty()) notes << sentence(entry.problem.toStdString());
    }
    notes.removeDuplicates();
    if (!bluetooth_problem_.empty()) notes << sentence(bluetooth_problem_);
    note_->setText(notes.join("\n\n"));
    note_->setHidden(notes.isEmpty());
    none_found_->setVisible(found_.empty());
}

}  // namespace tactus::ui
