#include <QBluetoothSocket>

#include "device/transport/radio_link.h"

namespace tactus {
namespace {

class SppTransport : public RadioLink {
public:
    SppTransport(const std::string& mac, Listener& listener)
        : RadioLink(listener), address_(QString::fromStdString(mac)) {}
    ~SppTransport() override { close(); }

    void write(std::string_view bytes) override {
        if (is_open()) socket_->write(bytes.data(), std::ssize(bytes));
    }

private:
    void connect_to_device() override {
        socket_ = std::make_unique<QBluetoothSocket>(QBluetoothServiceInfo::RfcommProtocol);
        QBluetoothSocket* socket = socket_.get();
        QObject::connect(socket, &QBluetoothSocket::connected, socket, [this] { opened(); });
        QObject::connect(socket, &QBluetoothSocket::readyRead, socket, [this] {
            const QByteArray bytes = socket_->readAll();
            if (is_open()) listener().bytes_received(0, {bytes.data(), static_cast<size_t>(bytes.size())});
        });
        QObject::connect(socket, &QBluetoothSocket::disconnected, socket, [this] {
            if (is_open()) fail("the Bluetooth link was lost");
        });
        QObject::connect(socket, &QBluetoothSocket::errorOccurred, socket, [this](QBluetoothSocket::SocketError error) {
            if (is_open()) return fail("the Bluetooth link was lost");
            if (error == QBluetoothSocket::SocketError::HostNotFoundError) return search_and_retry();
            fail("cannot connect; is the device paired? " + socket_->errorString().toStdString());
        });
        socket->connectToService(address_, QBluetoothUuid(QBluetoothUuid::ServiceClassUuid::SerialPort));
    }

    void let_go() override {
        if (!socket_) return;
        socket_->disconnect(socket_.get());
        socket_->abort();
    }

    QBluetoothAddress address_;
    std::unique_ptr<QBluetoothSocket> socket_;
};

}  // namespace

std::unique_ptr<Transport> make_spp_transport(const std::string& mac, Transport::Listener& listener) {
    return std::make_unique<SppTransport>(mac, listener);
}

}  // namespace tactus
