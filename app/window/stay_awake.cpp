#include "app/window/stay_awake.h"

#include <QDBusConnection>
#include <QDBusPendingCallWatcher>
#include <QDBusPendingReply>

#include <utility>

namespace tactus {
namespace {

QDBusPendingCall call_screen_saver(const QString& method, const QVariantList& arguments) {
    QDBusMessage message = QDBusMessage::createMethodCall("org.freedesktop.ScreenSaver", "/org/freedesktop/ScreenSaver",
                                                          "org.freedesktop.ScreenSaver", method);
    message.setArguments(arguments);
    return QDBusConnection::sessionBus().asyncCall(message);
}

}  // namespace

void StayAwake::set(bool is_wanted) {
    if (std::exchange(is_wanted_, is_wanted) != is_wanted) settle();
}

void StayAwake::settle() {
    if (!is_wanted_ && cookie_) call_screen_saver("UnInhibit", {*std::exchange(cookie_, std::nullopt)});
    if (!is_wanted_ || cookie_ || std::exchange(is_asking_, true)) return;
    auto* answer = new QDBusPendingCallWatcher(call_screen_saver("Inhibit", {"Tactus", "Monitoring a heart"}), this);
    connect(answer, &QDBusPendingCallWatcher::finished, this, [this, answer] {
        const QDBusPendingReply<uint> reply = *answer;
        answer->deleteLater();
        is_asking_ = false;
        if (reply.isError()) return;
        cookie_ = reply.value();
        settle();
    });
}

}  // namespace tactus
