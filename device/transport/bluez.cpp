#include "device/transport/bluez.h"

#include <QCoreApplication>
#include <QDBusArgument>
#include <QDBusConnection>
#include <QDBusPendingCallWatcher>

namespace tactus::bluez {
namespace {

/// The thread that waits also reads the other devices.
constexpr int blocking_patience_ms = 1500;

QDBusMessage reply_to(const QDBusMessage& call) {
    return QDBusConnection::systemBus().call(call, QDBus::Block, blocking_patience_ms);
}

}  // namespace

std::optional<Device> find_device(const std::string& mac) {
    const QDBusMessage reply = reply_to(method("/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects"));
    if (reply.signature() != "a{oa{sa{sv}}}") return std::nullopt;
    const auto objects = qdbus_cast<QMap<QDBusObjectPath, QMap<QString, QVariantMap>>>(reply.arguments()[0]);
    for (auto object = objects.begin(); object != objects.end(); ++object) {
        const QVariantMap device = object->value(device_interface);
        if (device["Address"].toString().toStdString() != mac) continue;
        return Device{object.key().path(), device["Alias"].toString().toStdString(), device["Connected"].toBool(),
                      device.value("Paired", true).toBool()};
    }
    return std::nullopt;
}

QDBusMessage method(const QString& path, const char* interface, const char* name) {
    return QDBusMessage::createMethodCall("org.bluez", path, interface, name);
}

QDBusError call_now(const QDBusMessage& call) {
    return QDBusError(reply_to(call));
}

void call_later(const QDBusMessage& call, int patience_ms, QObject* context,
                const std::function<void(const QDBusError&)>& done) {
    auto* watcher = new QDBusPendingCallWatcher(QDBusConnection::systemBus().asyncCall(call, patience_ms), context);
    QObject::connect(watcher, &QDBusPendingCallWatcher::finished, context, [watcher, done] {
        watcher->deleteLater();
        done(watcher->error());
    });
}

void send(const QDBusMessage& message) {
    QDBusConnection::systemBus().send(message);
}

Callee::Callee(const char* path) : path_(path) {
    moveToThread(qApp->thread());
}

QDBusObjectPath Callee::offered_path() {
    // It fails, harmlessly, from the second time on.
    QDBusConnection::systemBus().registerVirtualObject(path_, this);
    return QDBusObjectPath(path_);
}

QString Callee::device_of(const QDBusMessage& call) {
    return call.arguments().value(0).value<QDBusObjectPath>().path();
}

bool Callee::handleMessage(const QDBusMessage& message, const QDBusConnection& /*connection*/) {
    if (!message.interface().startsWith("org.bluez.")) return false;
    QMetaObject::invokeMethod(
        this, [this, message] { answer(message); }, Qt::QueuedConnection);
    return true;
}

}  // namespace tactus::bluez
