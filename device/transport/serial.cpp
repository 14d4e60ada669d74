#include "device/transport/serial.h"

#include <QSerialPort>

#include <fmt/core.h>
#include <sys/file.h>

#include <filesystem>

#include "device/transport/port_list.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view busy = "the port is busy: another program has it open";

/// Qt takes a name that is not absolute to lie in /dev.
std::string located(const std::string& path) {
    std::error_code ignored;
    if (path.starts_with('/')) return path;
    return fs::exists(path, ignored) ? fs::absolute(path).string() : "/dev/" + path;
}

class SerialTransport : public Transport {
public:
    SerialTransport(std::string path, int baud, Listener& listener) : path_(std::move(path)), listener_(listener) {
        port_.setBaudRate(baud);
        QObject::connect(&port_, &QSerialPort::readyRead, &port_, [this] { deliver(); });
        QObject::connect(&port_, &QSerialPort::errorOccurred, &port_, [this](QSerialPort::SerialPortError error) {
            if (!open_ || (error != QSerialPort::ReadError && error != QSerialPort::WriteError &&
                           error != QSerialPort::ResourceError))
                return;

            // Left open, a vanished port reports this error without end, and takes a whole core.
            close();
            listener_.link_closed("the device was unplugged");
        });
    }

    void open() override {
        const std::string location = located(path_);
        port_.setPortName(QString::fromStdString(location));
        if (!port_.open(QIODevice::ReadWrite)) {
            return listener_.link_closed(why_not_open(location));
        }

        // Qt keeps lock files; pySerial and picocom lock the port itself.
        if (flock(static_cast<int>(port_.handle()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            port_.close();
            return listener_.link_closed(std::string(busy));
        }

        // Some boards send nothing until DTR is high. A port without the line refuses, which does no harm.
        port_.setDataTerminalReady(true);
        open_ = true;
        listener_.link_opened();
    }

    void close() override {
        if (!std::exchange(open_, false)) return;
        deliver();
        if (port_.bytesToWrite() > 0) port_.flush();
        port_.close();
    }

    void write(std::string_view bytes) override {
        // A device that reads nothing must not make the buffer grow for days.
        if (!open_ || port_.bytesToWrite() > 4096) return;
        port_.write(bytes.data(), std::ssize(bytes));
    }

    void set_baud(int baud) override {
        if (!open_) return;

        // An adapter that lacks this speed keeps its last one, and is simply listened to at that.
        port_.setBaudRate(baud);
        port_.clear(QSerialPort::Input);
    }

private:
    void deliver() {
        const QByteArray bytes = port_.readAll();
        if (!bytes.isEmpty()) listener_.bytes_received(0, {bytes.data(), static_cast<size_t>(bytes.size())});
    }

    std::string why_not_open(const std::string& location) const {
        std::error_code error;
        const fs::file_status status = fs::status(location, error);
        if (status.type() == fs::file_type::not_found) return "no such port; is the device plugged in?";
        if (std::string problem = permission_problem(location); !problem.empty()) return problem;
        if (!fs::is_character_file(status)) return "not a serial port; to play a file, use replay:";
        if (port_.error() == QSerialPort::PermissionError) return std::string(busy);
        return fmt::format("cannot be used as a serial port at {} baud: {}", port_.baudRate(),
                           port_.errorString().toStdString());
    }

    std::string path_;
    Listener& listener_;
    bool open_ = false;
    QSerialPort port_;
};

}  // namespace

std::unique_ptr<Transport> make_serial_transport(std::string path, int baud, Transport::Listener& listener) {
    return std::make_unique<SerialTransport>(std::move(path), baud, listener);
}

}  // namespace tactus
