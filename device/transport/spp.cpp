#include <QLocalSocket>

#include <fcntl.h>
#include <sys/socket.h>

#include "device/transport/radio_link.h"
#include "device/transport/serial_profile.h"

namespace tactus {
namespace {

constexpr int connecting_patience_ms = 30000;

/// A device that reads nothing must not make the buffer grow for days.
constexpr qint64 most_unsent_bytes = 4096;

std::string why_not_connected(const QDBusError& error) {
    if (error.name().endsWith("NotAvailable"))
        return "the device offers no serial port; if it is a BLE sensor, use ble/";
    if (error.message().endsWith("page-timeout")) return "the device did not answer; is it switched on and in range?";
    return "cannot connect; is the device free of other apps? BlueZ says: " + error.message().toStdString();
}

class SppTransport : public RadioLink {
public:
    using RadioLink::RadioLink;
    ~SppTransport() override { close(); }

    void write(std::string_view bytes) override {
        if (is_open() && socket_.bytesToWrite() <= most_unsent_bytes) socket_.write(bytes.data(), std::ssize(bytes));
    }

private:
    /// BlueZ gives this profile to paired devices alone.
    void connect_to(const bluez::Device& device) override {
        if (!device.is_paired) return pair([this, path = device.path] { connect_profile(path); });
        connect_profile(device.path);
    }

    void connect_profile(const QString& path) {
        claim_ = std::make_unique<SerialProfileClaim>(path, std::bind_front(&SppTransport::use, this));
        if (!claim_->problem().empty()) return fail(claim_->problem());
        const QDBusMessage call = bluez::method(path, bluez::device_interface, "ConnectProfile")
                                  << QString::fromUtf8(serial_port_uuid.data(), serial_port_uuid.size());
        bluez::call_later(call, connecting_patience_ms, claim_.get(), [this](const QDBusError& error) {
            if (error.isValid()) fail(why_not_connected(error));
        });
    }

    void use(const QDBusUnixFileDescriptor& socket) {
        if (is_open()) return;
        if (!socket_.setSocketDescriptor(fcntl(socket.fileDescriptor(), F_DUPFD_CLOEXEC, 0)))
            return fail("cannot use the link: " + socket_.errorString().toStdString());
        QObject::connect(&socket_, &QLocalSocket::readyRead, &socket_, [this] {
            const QByteArray bytes = socket_.readAll();
            if (is_open()) listener().bytes_received(0, {bytes.data(), static_cast<size_t>(bytes.size())});
        });
        QObject::connect(&socket_, &QLocalSocket::disconnected, &socket_,
                         [this] { fail("the Bluetooth link was lost"); });
        opened();
    }

    /// BlueZ keeps a copy of the socket, so closing ours would leave the link up.
    void let_go() override {
        socket_.disconnect(&socket_);
        if (socket_.state() == QLocalSocket::ConnectedState) {
            socket_.flush();
            shutdown(static_cast<int>(socket_.socketDescriptor()), SHUT_RDWR);
        }
        socket_.abort();
        claim_.reset();
    }

    std::unique_ptr<SerialProfileClaim> claim_;
    QLocalSocket socket_;
};

}  // namespace

std::unique_ptr<Transport> make_spp_transport(const std::string& mac, Transport::Listener& listener) {
    return std::make_unique<SppTransport>(mac, listener);
}

}  // namespace tactus
