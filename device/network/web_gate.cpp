#include "device/network/web_gate.h"

#include <QCryptographicHash>
#include <QNetworkInterface>
#include <QSslSocket>
#include <QTimer>
#include <QUrlQuery>

namespace tactus {
namespace {

constexpr qint64 longest_head_bytes = 8192;
constexpr int longest_request_ms = 5000;
constexpr const char* deadline_name = "deadline";

/// Comparing the hashes takes no longer for a better guess.
bool is_same_secret(const QByteArray& one, const QByteArray& other) {
    return QCryptographicHash::hash(one, QCryptographicHash::Sha256) ==
           QCryptographicHash::hash(other, QCryptographicHash::Sha256);
}

/// Empty for anything but a GET with no body.
std::optional<WebGate::Request> read_head(const QByteArray& head) {
    const QList<QByteArray> lines = head.split('\n');
    const QList<QByteArray> words = lines[0].split(' ');
    if (words.size() != 3 || words[0] != "GET" || !words[1].startsWith('/')) return std::nullopt;
    WebGate::Request request{QUrl::fromEncoded(words[1])};
    for (const QByteArray& line : lines.mid(1)) {
        const QByteArray name = line.left(line.indexOf(':')).trimmed().toLower();
        QByteArray* field = name == "host" ? &request.host : name == "origin" ? &request.origin : nullptr;
        if (name == "content-length" || name == "transfer-encoding" || (field && !field->isEmpty()))
            return std::nullopt;
        if (field) *field = line.mid(line.indexOf(':') + 1).trimmed();
    }
    return request;
}

}  // namespace

WebGate::WebGate(QByteArray token, QStringList names, std::optional<QSslConfiguration> tls)
    : token_(std::move(token)), names_(std::move(names)), tls_(std::move(tls)) {
    setMaxPendingConnections(most_connections);
}

bool WebGate::is_own(const QString& host) const {
    const QHostAddress address(host);
    return names_.contains(host, Qt::CaseInsensitive) || address.isLoopback() ||
           (!address.isNull() && !serverAddress().isLoopback() && QNetworkInterface::allAddresses().contains(address));
}

bool WebGate::admits(const Request& request) const {
    // The scheme and the port may be those of a tunnel or a proxy.
    const bool is_own_origin = request.origin.isEmpty() || request.origin == "https://" + request.host ||
                               (!tls_ && request.origin == "http://" + request.host);
    return is_same_secret(QUrlQuery(request.url).queryItemValue("token").toUtf8(), token_) && is_own_origin &&
           is_own(QUrl::fromEncoded("http://" + request.host, QUrl::StrictMode).host());
}

void WebGate::incomingConnection(qintptr descriptor) {
    QSslSocket* encrypted = tls_ ? new QSslSocket(this) : nullptr;
    QTcpSocket* socket = encrypted ? encrypted : new QTcpSocket(this);
    socket->setSocketDescriptor(descriptor);
    socket->setSocketOption(QAbstractSocket::LowDelayOption, 1);
    socket->setReadBufferSize(4 * longest_head_bytes);

    // Those who say nothing cannot keep out someone who has the token.
    waiting_.removeAll(nullptr);
    if (waiting_.size() == most_connections) waiting_.takeFirst()->abort();
    waiting_ << socket;
    connect(socket, &QTcpSocket::disconnected, this, [this, socket] {
        if (!admitted_.contains(socket)) socket->deleteLater();
    });
    connect(socket, &QTcpSocket::readyRead, this, [this, socket] { check_head(*socket); });
    auto* deadline = new QTimer(socket);
    deadline->setObjectName(deadline_name);
    connect(deadline, &QTimer::timeout, socket, [socket] {
        socket->abort();
        socket->deleteLater();
    });
    deadline->start(longest_request_ms);
    if (!encrypted) return;
    encrypted->setSslConfiguration(*tls_);
    encrypted->startServerEncryption();
}

void WebGate::check_head(QTcpSocket& socket) {
    const QByteArray start = socket.peek(longest_head_bytes);
    const qsizetype end = start.indexOf("\r\n\r\n");
    if (end < 0 && start.size() < longest_head_bytes) return;
    disconnect(&socket, &QTcpSocket::readyRead, this, nullptr);
    const std::optional<Request> request = end < 0 ? std::nullopt : read_head(start.left(end));
    const bool is_admitted = request && admits(*request);
    admitted_.removeAll(nullptr);
    if (!is_admitted || admitted_.size() == most_connections) {
        socket.write(QByteArray("HTTP/1.1 ") + (is_admitted ? "503 Service Unavailable" : "403 Forbidden") +
                     "\r\nContent-Length: 0\r\nConnection: close\r\n\r\n");
        return socket.disconnectFromHost();
    }
    waiting_.removeOne(&socket);
    admitted_ << &socket;
    addPendingConnection(&socket);

    // The server has yet to hear of the bytes that were peeked at.
    QTimer::singleShot(0, &socket, [&socket] { emit socket.readyRead(); });
}

void WebGate::keep_open(const QHostAddress& peer, quint16 port) {
    for (const QTcpSocket* socket : admitted_) {
        if (socket && socket->peerPort() == port && socket->peerAddress() == peer)
            delete socket->findChild<QTimer*>(deadline_name);
    }
}

}  // namespace tactus
