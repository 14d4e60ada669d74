#include <QLowEnergyController>

#include "device/transport/radio_link.h"

namespace tactus {
namespace {

using Characteristic = QLowEnergyCharacteristic;
using Service = QLowEnergyService;

/// All that a link is sure to carry in one packet.
constexpr size_t smallest_payload = 20;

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
    BleTransport(const std::string& mac, const Gatt& gatt, Listener& listener)
        : RadioLink(listener), address_(QString::fromStdString(mac)), gatt_(gatt) {}
    ~BleTransport() override { close(); }

    void write(std::string_view bytes) override {
        if (!is_open() || !written_.isValid()) return;
        const bool answers = written_.properties().testFlag(Characteristic::Write);
        const size_t piece = &gatt_ == &nordic_uart ? smallest_payload : bytes.size();
        for (size_t at = 0; at < bytes.size(); at += piece) {
            const std::string_view part = bytes.substr(at, piece);
            service_->writeCharacteristic(written_, QByteArray(part.data(), std::ssize(part)),
                                          answers ? Service::WriteWithResponse : Service::WriteWithoutResponse);
        }
    }

private:
    /// A new controller each time: one made while there was no adapter stays broken.
    void connect_to_device() override {
        using Controller = QLowEnergyController;
        controller_.reset(Controller::createCentral(QBluetoothDeviceInfo(address_, {}, 0)));
        Controller* controller = controller_.get();
        QObject::connect(controller, &Controller::connected, controller, &Controller::discoverServices);
        QObject::connect(controller, &Controller::discoveryFinished, controller, [this] { explore(); });
        QObject::connect(controller, &Controller::disconnected, controller, [this] {
            if (service_) fail("the Bluetooth link was lost");
        });
        QObject::connect(controller, &Controller::errorOccurred, controller, [this](Controller::Error error) {
            if (service_) return fail("the Bluetooth link was lost");
            if (error == Controller::UnknownRemoteDeviceError) return search_and_retry();
            fail("cannot connect; is the device switched on, in range and free of other apps?");
        });
        controller->connectToDevice();
    }

    void let_go() override {
        if (!controller_) return;
        controller_->disconnect(controller_.get());
        controller_->disconnectFromDevice();
    }

    /// Interpretation every value would be slow, and one failed read stalls the discovery for good.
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
        service_ = open_service(uuid_of(gatt_.service), &BleTransport::use_main_service);
        if (!service_) fail("the device does not speak this protocol: it has no service " + std::string(gatt_.service));
    }

    void use_main_service(Service& service) {
        if (!gatt_.written.empty()) written_ = service.characteristic(uuid_of(gatt_.written));
        std::vector<Characteristic> notifying;
        notifying.reserve(gatt_.notifying.size());
        for (const std::string_view uuid : gatt_.notifying) notifying.push_back(service.characteristic(uuid_of(uuid)));

        // Some firmware has the UART's two characteristics the other way round.
        if (&gatt_ == &nordic_uart && !can_notify(notifying[0])) std::swap(notifying[0], written_);
        if (!std::ranges::all_of(notifying, can_notify))
            return fail("the device lacks a characteristic of this protocol");

        QObject::connect(&service, &Service::characteristicChanged, &service,
                         [this, notifying](const Characteristic& changed, const QByteArray& value) {
                             const size_t endpoint =
                                 std::ranges::find(notifying, changed.uuid(), &Characteristic::uuid) -
                                 notifying.begin();
                             if (unconfirmed_ <= 1) opened();
                             if (is_open())
                                 listener().bytes_received(endpoint, {value.data(), static_cast<size_t>(value.size())});
                         });
        QObject::connect(&service, &Service::descriptorWritten, &service, [this] {
            if (--unconfirmed_ != 0) return;
            opened();
            open_service(QBluetoothUuid::ServiceClassUuid::BatteryService, &BleTransport::use_battery_service);
        });
        QObject::connect(&service, &Service::errorOccurred, &service,
                         [this] { fail("the device refused a request; it may have to be paired first"); });
        unconfirmed_ = std::ssize(notifying);
        for (const Characteristic& characteristic : notifying) subscribe_to(service, characteristic);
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

    QBluetoothAddress address_;
    const Gatt& gatt_;
    std::unique_ptr<QLowEnergyController> controller_;
    Service* service_ = nullptr;
    Characteristic written_;
    int64_t unconfirmed_ = 0;
};

}  // namespace

std::unique_ptr<Transport> make_ble_transport(const std::string& mac, const Gatt& gatt, Transport::Listener& listener) {
    return std::make_unique<BleTransport>(mac, gatt, listener);
}

}  // namespace tactus
