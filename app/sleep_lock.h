// Keeps the computer from sleeping while a source is open.
#pragma once

#include <QDBusUnixFileDescriptor>
#include <QObject>

namespace tactus {

/// An inhibitor lock from logind, which ends with the program. Needs Qt's event loop; without logind it does nothing.
class SleepLock : public QObject {
public:
    void set(bool is_wanted);

private:
    bool is_wanted_ = false;
    QDBusUnixFileDescriptor lock_;
};

}  // namespace tactus
