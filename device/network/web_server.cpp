#include "device/network/web_server.h"

#include <QCryptographicHash>
#include <QEventLoop>
#include <QFile>
#include <QHostInfo>
#include <QHttpServer>
#include <QNetworkInterface>
#include <QSslKey>
#include <QTimer>
#include <QWebSocket>

#include <future>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/network/random_token.h"
#include "device/network/small_file.h"
#include "device/network/web_frames.h"
#include "device/network/web_gate.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

constexpr int frame_ms = 100;
constexpr double between_pings_s = 1;

/// The answer to a ping comes only once all that was sent before it has been read.
constexpr double longest_pong_s = 5;
constexpr qint64 most_unsent_bytes = 4 << 20;

/// A page sends nothing but those answers.
constexpr quint64 largest_incoming_bytes = 125;

std::optional<QSslConfiguration> tls_for(const WebChoice& choice) {
    if (choice.certificate_file.empty()) return std::nullopt;
    if (!QSslSocket::supportsSsl()) throw InputError("--web-cert: Qt has found no TLS library");
    const QList<QSslCertificate> chain = QSslCertificate::fromData(read_small_file(choice.certificate_file));
    if (chain.isEmpty()) throw InputError("{}: has no certificate in PEM form", choice.certificate_file);
    const std::string& key_file = choice.key_file.empty() ? choice.certificate_file : choice.key_file;
    const QSslKey key(read_small_file(key_file), chain[0].publicKey().algorithm());
    if (key.isNull())
        throw InputError("{}: has no private key for that certificate, in PEM form and with no passphrase", key_file);
    QSslConfiguration tls = QSslConfiguration::defaultConfiguration();
    tls.setLocalCertificateChain(chain);
    tls.setPrivateKey(key);
    tls.setPeerVerifyMode(QSslSocket::VerifyNone);
    return tls;
}

/// For a server on all addresses, the first that another computer could use.
QString shown_host(const QHostAddress& listening) {
    if (listening != QHostAddress::AnyIPv4 && listening != QHostAddress::AnyIPv6) return listening.toString();
    for (const QHostAddress& address : QNetworkInterface::allAddresses()) {
        if (address.protocol() == listening.protocol() && !address.isLoopback() && !address.isLinkLocal())
            return address.toString();
    }
    return "localhost";
}

QByteArray page_bytes() {
    QFile file(":/web/ward.html");
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

/// The page's own script and style may run, and nothing else.
QByteArray security_policy(const QByteArray& page, const QByteArray& host) {
    const auto hash_of = [&](const QByteArray& tag) {
        const qsizetype start = page.indexOf('<' + tag + '>') + tag.size() + 2;
        return "'sha256-" +
               QCryptographicHash::hash(page.mid(start, page.indexOf("</" + tag + '>') - start),
                                        QCryptographicHash::Sha256)
                   .toBase64() +
               '\'';
    };
    return "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; img-src data:; "
           "script-src " +
           hash_of("script") + "; style-src " + hash_of("style") + "; connect-src 'self' ws://" + host + " wss://" +
           host;
}

/// All of it lives on the server's thread.
class Site : public QObject {
public:
    Site(Ward& ward, const WebChoice& choice) : frames_(ward, choice.shows_subjects) {
        const QHostAddress address(QString::fromStdString(choice.address));
        if (address.isNull()) throw InputError("--web-listen: '{}' is not an IP address", excerpt(choice.address));
        const QString name = choice.name.empty() ? shown_host(address) : QString::fromStdString(choice.name);
        const QString own = QHostInfo::localHostName();
        const QByteArray token = QByteArray::fromStdString(random_token());
        const std::optional<QSslConfiguration> tls = tls_for(choice);
        gate_ = new WebGate(token, {name, "localhost", own, own + ".local"}, tls);
        gate_->setParent(&server_);
        if (!gate_->listen(address, static_cast<quint16>(choice.port)))
            throw InputError("cannot listen on port {} of {}: {}", choice.port, choice.address,
                             lowercase(gate_->errorString().toStdString()));
        url_.setScheme(tls ? "https" : "http");
        url_.setHost(name);
        if (url_.host().isEmpty()) throw InputError("--web-name: '{}' is not a computer's name", excerpt(choice.name));
        url_.setPort(gate_->serverPort());
        url_.setPath("/");
        url_.setQuery("token=" + token);
        server_.bind(gate_);
        server_.route("/", QHttpServerRequest::Method::Get,
                      [this](const QHttpServerRequest& request) { return answer(request); });
        server_.route("/live", [](QHttpServerResponder&& /*the WebSocket's handshake answers*/) {});
        connect(&server_, &QHttpServer::newWebSocketConnection, this, &Site::take_viewers);
        connect(&timer_, &QTimer::timeout, this, &Site::send_frame);
        timer_.start(frame_ms);
    }

    std::string url() const { return url_.toEncoded().toStdString(); }

private:
    struct Viewer {
        std::unique_ptr<QWebSocket> socket;
        double answered_s;
    };

    /// A browser may use a connection again, so the gate's check is repeated.
    QHttpServerResponse answer(const QHttpServerRequest& request) const {
        if (!gate_->admits({request.url(), request.value("Host"), request.value("Origin")}))
            return QHttpServerResponse(QHttpServerResponse::StatusCode::Forbidden);
        QHttpServerResponse response("text/html; charset=utf-8", page_);
        response.addHeaders({{"Content-Security-Policy", security_policy(page_, request.value("Host"))},
                             {"Referrer-Policy", "no-referrer"},
                             {"Cache-Control", "no-store"},
                             {"X-Content-Type-Options", "nosniff"},
                             {"Connection", "close"}});
        return response;
    }

    void take_viewers() {
        while (std::unique_ptr<QWebSocket> socket = server_.nextPendingWebSocketConnection()) {
            const QNetworkRequest request = socket->request();
            if (!gate_->admits({request.url(), request.rawHeader("Host"), request.rawHeader("Origin")})) {
                socket->abort();
                socket.release()->deleteLater();
                continue;
            }
            gate_->keep_open(socket->peerAddress(), socket->peerPort());
            socket->setParent(nullptr);
            socket->setMaxAllowedIncomingFrameSize(largest_incoming_bytes);
            socket->setMaxAllowedIncomingMessageSize(largest_incoming_bytes);
            Viewer& viewer = viewers_.emplace_back(Viewer{std::move(socket), steady_s()});
            connect(viewer.socket.get(), &QWebSocket::pong, this, [&viewer] { viewer.answered_s = steady_s(); });
            frames_.repeat_all();
        }
    }

    void send_frame() {
        const double now_s = steady_s();
        viewers_.remove_if([&](const Viewer& viewer) {
            const bool is_gone = viewer.socket->state() != QAbstractSocket::ConnectedState ||
                                 now_s - viewer.answered_s > longest_pong_s ||
                                 viewer.socket->bytesToWrite() > most_unsent_bytes;
            if (is_gone) viewer.socket->abort();
            return is_gone;
        });
        if (viewers_.empty()) return frames_.skip();
        const QString frame = QString::fromStdString(frames_.next(now_s));
        const bool pings = now_s - pinged_s_ >= between_pings_s;
        if (pings) pinged_s_ = now_s;
        for (const Viewer& viewer : viewers_) {
            viewer.socket->sendTextMessage(frame);
            if (pings) viewer.socket->ping();
        }
    }

    WebFrames frames_;
    QByteArray page_ = page_bytes();
    QUrl url_;
    QHttpServer server_;
    WebGate* gate_ = nullptr;
    std::list<Viewer> viewers_;
    QTimer timer_;
    double pinged_s_ = 0;
};

}  // namespace

WebServer::WebServer(Ward& ward, const WebChoice& choice)
    : is_exposed_(choice.certificate_file.empty() &&
                  !QHostAddress(QString::fromStdString(choice.address)).isLoopback()) {
    auto started = std::make_shared<std::promise<std::string>>();
    thread_.reset(QThread::create([&ward, choice, started] {
        try {
            Site site(ward, choice);
            QEventLoop loop;
            QTimer::singleShot(0, &loop, [&] { started->set_value(site.url()); });
            loop.exec();
        } catch (const InputError&) {
            started->set_exception(std::current_exception());
        }
    }));
    thread_->start();
    try {
        url_ = started->get_future().get();
    } catch (const InputError&) {
        thread_->wait();
        throw;
    }
}

WebServer::~WebServer() {
    thread_->quit();
    thread_->wait();
}

}  // namespace tactus
