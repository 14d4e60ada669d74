#include "device/transport/tcp.h"

#include <QNetworkProxy>
#include <QTcpSocket>
#include <QTimer>

#include <algorithm>
#include <charconv>

namespace tactus {
namespace {

/// The system would go on trying for two minutes.
constexpr int patience_ms = 8000;

/// A board that reads nothing must not make the buffer grow for days.
constexpr qint64 most_unsent_bytes = 4096;

class TcpTransport : public Transport {
public:
    TcpTransport(HostAndPort board, Listener& listener) : board_(std::move(board)), listener_(listener) {
        socket_.setProxy(QNetworkProxy::NoProxy);
        QObject::connect(&socket_, &QTcpSocket::connected, &socket_, [this] {
            // A time poll must not wait to be joined with the next.
            socket_.setSocketOption(QAbstractSocket::LowDelayOption, 1);
            is_open_ = true;
            listener_.link_opened();
        });
        QObject::connect(&socket_, &QTcpSocket::readyRead, &socket_, [this] { deliver(); });
        QObject::connect(&socket_, &QTcpSocket::errorOccurred, &socket_, [this] { fail(why_closed()); });
    }

    ~TcpTransport() override { socket_.disconnect(); }
    TcpTransport(const TcpTransport&) = delete;
    TcpTransport& operator=(const TcpTransport&) = delete;

    void open() override {
        QTimer::singleShot(patience_ms, &socket_, [this] {
            if (!is_open_) fail("no answer; is the board switched on, and on this network?");
        });
        socket_.connectToHost(QString::fromStdString(board_.host), board_.port);
    }

    void write(std::string_view bytes) override {
        if (!is_open_ || is_closed_ || socket_.bytesToWrite() > most_unsent_bytes) return;
        socket_.write(bytes.data(), std::ssize(bytes));
    }

    void close() override {
        if (std::exchange(is_closed_, true)) return;
        socket_.disconnect(&socket_);
        deliver();
        socket_.flush();
        socket_.abort();
    }

private:
    void deliver() {
        const QByteArray bytes = socket_.bytesAvailable() > 0 ? socket_.readAll() : QByteArray();
        if (!bytes.isEmpty()) listener_.bytes_received(0, {bytes.data(), static_cast<size_t>(bytes.size())});
    }

    void fail(const std::string& cause) {
        if (is_closed_) return;
        close();
        listener_.link_closed(cause);
    }

    std::string why_closed() const {
        if (is_open_) return "the connection was lost";
        if (socket_.error() == QAbstractSocket::HostNotFoundError) return "no host has that name";
        if (socket_.error() == QAbstractSocket::ConnectionRefusedError)
            return "the connection was refused; does the board listen on that port?";
        return "cannot connect: " + socket_.errorString().toStdString();
    }

    HostAndPort board_;
    Listener& listener_;
    bool is_open_ = false;
    bool is_closed_ = false;
    QTcpSocket socket_;
};

}  // namespace

std::optional<HostAndPort> parse_host_and_port(std::string_view text) {
    const size_t colon = text.rfind(':');
    if (colon == std::string_view::npos) return std::nullopt;
    std::string_view host = text.substr(0, colon);
    const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
    if (is_bracketed) host = host.substr(1, host.size() - 2);
    const std::string_view marks = is_bracketed ? ".-_:%" : ".-_";
    const bool is_name = std::ranges::all_of(host, [&](char letter) {
        return std::isalnum(static_cast<unsigned char>(letter)) != 0 || marks.find(letter) != std::string_view::npos;
    });
    uint16_t port = 0;
    const char* end = text.data() + text.size();
    const auto read = std::from_chars(text.data() + colon + 1, end, port);
    if (host.empty() || !is_name || read.ptr != end || port == 0) return std::nullopt;
    return HostAndPort{std::string(host), port};
}

std::unique_ptr<Transport> make_tcp_transport(const HostAndPort& board, Transport::Listener& listener) {
    return std::make_unique<TcpTransport>(board, listener);
}

}  // namespace tactus
