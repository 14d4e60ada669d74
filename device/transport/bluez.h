// Calls BlueZ on the system bus, for what Qt Bluetooth cannot do: several serial links at once, and pairing.
#pragma once

#include <QDBusError>
#include <QDBusMessage>
#include <QDBusObjectPath>
#include <QDBusVirtualObject>

#include <functional>
#include <optional>
#include <string>

namespace tactus::bluez {

inline constexpr const char* manager_path = "/org/bluez";
inline constexpr const char* device_interface = "org.bluez.Device1";
inline constexpr const char* rejected_error = "org.bluez.Error.Rejected";

struct Device {
    QString path;
    std::string name;
    bool is_connected = false;
    bool is_paired = false;
};

/// Empty if BlueZ has neither paired with it nor lately seen it.
std::optional<Device> find_device(const std::string& mac);

QDBusMessage method(const QString& path, const char* interface, const char* name);

/// For calls that BlueZ answers by itself, without the radio. An error is valid only if there was one.
QDBusError call_now(const QDBusMessage& call);

/// `done` is called on the context's thread, unless the context is gone by then.
void call_later(const QDBusMessage& call, int patience_ms, QObject* context,
                const std::function<void(const QDBusError&)>& done);

void send(const QDBusMessage& message);

/// That is no failure where the aim was to have it so.
inline bool is_done_already(const QDBusError& error) {
    return error.name() == "org.bluez.Error.AlreadyExists";
}

/// An object of this program's that BlueZ calls. It lives on the main thread, for as long as the program.
class Callee : public QDBusVirtualObject {
public:
    explicit Callee(const char* path);

protected:
    /// Must see to a reply, at once or later.
    virtual void answer(const QDBusMessage& call) = 0;

    /// Call this before telling BlueZ of the object.
    QDBusObjectPath offered_path();

    /// The first argument of every call about a device.
    static QString device_of(const QDBusMessage& call);

private:
    QString introspect(const QString& /*path*/) const final { return {}; }
    bool handleMessage(const QDBusMessage& message, const QDBusConnection& connection) final;

    QString path_;
};

}  // namespace tactus::bluez
