#include "device/transport/bluetooth.h"

#include <QBluetoothDeviceDiscoveryAgent>
#include <QBluetoothLocalDevice>
#include <QCoreApplication>
#include <QLoggingCategory>
#include <QTimer>

#include <mutex>

#include "device/transport/qt_warnings.h"

namespace tactus {
namespace {

/// Qt Bluetooth warns even when all is well. QT_LOGGING_RULES still overrides this.
void silence_qt() {
    static std::once_flag once;
    std::call_once(once, [] {
        QLoggingCategory::setFilterRules("qt.bluetooth*=false");

        // bluetooth_problem() says the same in the user's terms.
        static constexpr std::string_view no_bluez = "Cannot find a compatible running Bluez";
        drop_qt_warnings<no_bluez>();
    });
}

NearbyDevice described(const QBluetoothDeviceInfo& info) {
    const bool is_classic = info.coreConfigurations().testFlag(QBluetoothDeviceInfo::BaseRateCoreConfiguration);
    NearbyDevice device{
        {is_classic ? LinkAddress::Kind::spp : LinkAddress::Kind::ble, info.address().toString().toStdString()},
        info.name().toStdString()};
    using Info = QBluetoothDeviceInfo;
    const Info::MajorDeviceClass kind = info.majorDeviceClass();
    device.may_be_serial = is_classic && (kind == Info::MiscellaneousDevice || kind == Info::HealthDevice ||
                                          kind == Info::UncategorizedDevice);
    if (info.rssi() != 0) device.strength_dbm = info.rssi();
    for (const QBluetoothUuid& uuid : info.serviceUuids()) {
        device.services.push_back(uuid.toString(QUuid::WithoutBraces).toStdString());
    }
    return device;
}

}  // namespace

std::string bluetooth_problem() {
    silence_qt();
    const QList<QBluetoothHostInfo> adapters = QBluetoothLocalDevice::allDevices();
    if (adapters.isEmpty()) return "no Bluetooth adapter; plug one in, and see that the bluetooth service runs";
    const bool off = QBluetoothLocalDevice(adapters[0].address()).hostMode() == QBluetoothLocalDevice::HostPoweredOff;
    return off ? "Bluetooth is switched off; turn it on in the system's settings" : "";
}

std::unique_ptr<QObject> scan_bluetooth(double seconds, const std::function<void(const NearbyDevice&)>& found,
                                        const std::function<void(const std::string&)>& ended) {
    using Agent = QBluetoothDeviceDiscoveryAgent;
    auto scan = std::make_unique<QObject>();
    if (const std::string problem = bluetooth_problem(); !problem.empty()) {
        QTimer::singleShot(0, scan.get(), [=] { ended(problem); });
        return scan;
    }
    auto* agent = new Agent(scan.get());
    agent->setLowEnergyDiscoveryTimeout(static_cast<int>(1000 * seconds));
    const auto report = [found](const QBluetoothDeviceInfo& info) { found(described(info)); };
    QObject::connect(agent, &Agent::deviceDiscovered, scan.get(), report);
    QObject::connect(agent, &Agent::deviceUpdated, scan.get(), report);
    QObject::connect(
        agent, &Agent::finished, scan.get(), [ended] { ended({}); }, Qt::QueuedConnection);
    QObject::connect(
        agent, &Agent::errorOccurred, scan.get(),
        [=] { ended("the Bluetooth scan failed: " + agent->errorString().toStdString()); }, Qt::QueuedConnection);
    agent->start();
    return scan;
}

void look_around() {
    QMetaObject::invokeMethod(qApp, [] {
        QObject* scan = scan_bluetooth(
                            looking_around_s, [](const NearbyDevice&) {}, [](const std::string&) {})
                            .release();
        scan->setParent(qApp);
        QTimer::singleShot(1000 * (looking_around_s + 1), scan, &QObject::deleteLater);
    });
}

}  // namespace tactus
