#include "app/sleep_lock.h"

#include <QDBusConnection>
#include <QDBusPendingCallWatcher>
#include <QDBusPendingReply>

#include <utility>

namespace tactus {

void SleepLock::set(bool is_wanted) {
    if (std::exchange(is_wanted_, is_wanted) == is_wanted) return;
    lock_ = {};
    if (!is_wanted) return;
    QDBusMessage call = QDBusMessage::createMethodCall("org.freedesktop.login1", "/org/freedesktop/login1",
                                                       "org.freedesktop.login1.Manager", "Inhibit");
    call.setArguments({"sleep:idle", "Tactus", "Monitoring a heart", "block"});
    auto* answer = new QDBusPendingCallWatcher(QDBusConnection::systemBus().asyncCall(call), this);
    connect(answer, &QDBusPendingCallWatcher::finished, this, [this, answer] {
        const QDBusPendingReply<QDBusUnixFileDescriptor> reply = *answer;
        if (is_wanted_ && reply.isValid()) lock_ = reply.value();
        answer->deleteLater();
    });
}

}  // namespace tactus
