#include <QLowEnergyController>

#include "device/transport/radio_link.h"

namespace tactus {
namespace {

using Characteristic = QLowEnergyCharacteristic;
using Service = QLowEnergyService;

/// All that a link is sure to carry in one packet.
constexpr size_t smallest_payload = 20;

/// BlueZ drops a link about 2 s after it is told to, by this program or by one that has just ended, and Qt would take
/// that link for a good one. One that outlasts this wait is kept up by the system, and is used.
constexpr int lingering_ms = 3600;
constexpr int look_again_ms = 200;

QBluetoothUuid uuid_of(std::string_view text) {
    return QBluetoothUuid(QString::fromLatin1(text.data(), std::ssize(text)));
}

bool can_notify(const Characteristic& characteristic) {
    return characteristic.properties().testAnyFlags(Characteristic::Notify | Characteristic::Indicate);
}

void subscribe_to(Service& service, const Characteristic& characteristic) {
    const bool notifies = characteristic.properties().testFlag(Characteristic::Notify);
    service.writeDescriptor(characteristic.clientCharacteristicConfiguration(),
                            notifies ? Characteristic::CCCDEnableNotification : Characteristic::CCCDEnableIndication);
}

class BleTransport : public RadioLink {
public:
    BleTransport(const std::string& mac, const Gatt* gatt, Listener& listener)
        : RadioLink(mac, listener), gatt_(gatt) {}
    ~BleTransport() override { close(); }

    void write(std::string_view bytes) override {
        if (!is_open() || is_pairing() || !written_.isValid()) return;
        const bool answers = written_.properties().testFlag(Characteristic::Write);
        const size_t piece = gatt_ == &nordic_uart ? smallest_payload : bytes.size();
        for (size_t at = 0; at < bytes.size(); at += piece) {
            const std::string_view part = bytes.substr(at, piece);
            service_->writeCharacteristic(written_, QByteArray(part.data(), std::ssize(part)),
                                          answers ? Service::WriteWithResponse : Service::WriteWithoutResponse);
        }
    }

private:
    /// A new controller each time: one made while there was no adapter stays broken.
    void connect_to(const bluez::Device& device) override {
        if (device.is_connected) waited_ms_ += look_again_ms;
        if (device.is_connected && waited_ms_ < lingering_ms) return find_device(look_again_ms);
        device_ = device;
        using Controller = QLowEnergyController;
        const QBluetoothAddress address(QString::fromStdString(mac()));
        controller_.reset(Controller::createCentral(QBluetoothDeviceInfo(address, {}, 0)));
        Controller* controller = controller_.get();
        QObject::connect(controller, &Controller::connected, controller, &Controller::discoverServices);
        QObject::connect(controller, &Controller::discoveryFinished, controller, [this] { explore(); });
        QObject::connect(controller, &Controller::disconnected, controller, [this] {
            if (service_) fail("the Bluetooth link was lost");
        });
        QObject::connect(controller, &Controller::errorOccurred, controller, [this] {
            if (service_) return fail("the Bluetooth link was lost");
            fail("cannot connect; is the device switched on, in range and free of other apps?");
        });
        controller->connectToDevice();
    }

    void let_go() override {
        if (!controller_) return;
        controller_->disconnect(controller_.get());
        controller_->disconnectFromDevice();
    }

    /// Reading every value would be slow, and one failed read stalls the discovery for good.
    Service* open_service(const QBluetoothUuid& uuid, void (BleTransport::*use)(Service&)) {
        Service* service = controller_->createServiceObject(uuid, controller_.get());
        if (!service) return nullptr;
        QObject::connect(
            service, &Service::stateChanged, service,
            [=, this](Service::ServiceState state) {
                if (state == Service::RemoteServiceDiscovered && !is_closed()) (this->*use)(*service);
            },
            Qt::QueuedConnection);
        service->discoverDetails(Service::SkipValueDiscovery);
        return service;
    }

    void explore() {
        if (!gatt_) {
            std::vector<std::string> services;
            for (const QBluetoothUuid& uuid : controller_->services())
                services.push_back(uuid.toString(QUuid::WithoutBraces).toStdString());
            gatt_ = &listener().choose_gatt(device_.name, services);
        }
        service_ = open_service(uuid_of(gatt_->service), &BleTransport::use_main_service);
        if (!service_)
            fail("the device does not speak this protocol: it has no service " + std::string(gatt_->service));
    }

    void use_main_service(Service& service) {
        if (!gatt_->written.empty()) written_ = service.characteristic(uuid_of(gatt_->written));
        for (const std::string_view uuid : gatt_->notifying)
            notifying_.push_back(service.characteristic(uuid_of(uuid)));

        // Some firmware has the UART's two characteristics the other way round.
        if (gatt_ == &nordic_uart && !can_notify(notifying_[0])) std::swap(notifying_[0], written_);
        if (!std::ranges::all_of(notifying_, can_notify))
            return fail("the device lacks a characteristic of this protocol");

        QObject::connect(&service, &Service::characteristicChanged, &service,
                         [this](const Characteristic& changed, const QByteArray& value) {
                             const size_t endpoint =
                                 std::ranges::find(notifying_, changed.uuid(), &Characteristic::uuid) -
                                 notifying_.begin();
                             if (unconfirmed_ <= 1) opened();
                             if (is_open())
                                 listener().bytes_received(endpoint, {value.data(), static_cast<size_t>(value.size())});
                         });
        QObject::connect(&service, &Service::descriptorWritten, &service, [this] {
            if (--unconfirmed_ != 0) return;
            opened();
            open_service(QBluetoothUuid::ServiceClassUuid::BatteryService, &BleTransport::use_battery_service);
        });
        QObject::connect(&service, &Service::errorOccurred, &service, [this] { pair_and_try_again(); });
        subscribe();
    }

    void subscribe() {
        unconfirmed_ = std::ssize(notifying_);
        for (const Characteristic& characteristic : notifying_) subscribe_to(*service_, characteristic);
    }

    /// Qt does not say why a request was refused. The one cause with a cure is that the device wants a bond first.
    void pair_and_try_again() {
        if (is_pairing() || is_closed()) return;
        if (device_.is_paired)
            return fail(
                "the device refused a request; if it has been reset, remove its pairing in the system's settings");
        pair([this] {
            device_.is_paired = true;
            is_open() ? listener().link_opened() : subscribe();
        });
    }

    void use_battery_service(Service& service) {
        const Characteristic level = service.characteristic(QBluetoothUuid::CharacteristicType::BatteryLevel);
        if (!level.isValid()) return;
        const auto report = [this](const Characteristic&, const QByteArray& value) {
            if (is_open() && !value.isEmpty()) listener().battery_reported(static_cast<uint8_t>(value[0]));
        };
        QObject::connect(&service, &Service::characteristicRead, &service, report);
        QObject::connect(&service, &Service::characteristicChanged, &service, report);
        service.readCharacteristic(level);
        if (can_notify(level)) subscribe_to(service, level);
    }

    const Gatt* gatt_;
    bluez::Device device_;
    int waited_ms_ = 0;
    std::unique_ptr<QLowEnergyController> controller_;
    Service* service_ = nullptr;
    Characteristic written_;
    std::vector<Characteristic> notifying_;
    int64_t unconfirmed_ = 0;
};

}  // namespace

std::unique_ptr<Transport> make_ble_transport(const std::string& mac, const Gatt* gatt, Transport::Listener& listener) {
    return std::make_unique<BleTransport>(mac, gatt, listener);
}

}  // namespace tactus
