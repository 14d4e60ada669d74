// Lets through only the connections that bring the token, and bounds what the others can take.
#pragma once

#include <QPointer>
#include <QSslConfiguration>
#include <QTcpServer>
#include <QTcpSocket>
#include <QUrl>

#include <optional>

namespace tactus {

/// Qt's server would accept a WebSocket before anybody could check it, and reads requests of any length. So a
/// connection is pending only once the head of its first request has passed here.
class WebGate : public QTcpServer {
public:
    static constexpr qsizetype most_connections = 128;

    /// The token, and the names that this computer may be called by beside its addresses.
    WebGate(QByteArray token, QStringList names, std::optional<QSslConfiguration> tls);

    struct Request {
        QUrl url;
        QByteArray host;
        QByteArray origin;
    };

    /// A foreign Host is a page that has pointed its own name here, and a foreign Origin a page that reaches across.
    bool admits(const Request& request) const;

    /// Any other connection is closed a few seconds after it began.
    void keep_open(const QHostAddress& peer, quint16 port);

protected:
    void incomingConnection(qintptr descriptor) override;

private:
    void check_head(QTcpSocket& socket);
    bool is_own(const QString& host) const;

    QByteArray token_;
    QStringList names_;
    std::optional<QSslConfiguration> tls_;

    /// Qt cuts all of a socket's signals when it becomes a WebSocket, `destroyed` too.
    QList<QPointer<QTcpSocket>> waiting_;  ///< for their heads, the oldest first
    QList<QPointer<QTcpSocket>> admitted_;
};

}  // namespace tactus
