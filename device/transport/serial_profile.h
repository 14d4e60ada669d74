// The one Serial Port Profile that this program registers with BlueZ, shared by all its SPP links.
#pragma once

#include <QDBusUnixFileDescriptor>

#include "device/transport/bluetooth.h"
#include "device/transport/bluez.h"

namespace tactus {

/// BlueZ 5.60 and later refuse a UUID that is registered twice, and QBluetoothSocket registers one for each socket.
/// Here the profile is registered while any claim lives, and each connection goes to the claim on its device.
class SerialProfileClaim : public QObject {
public:
    using Take = std::function<void(const QDBusUnixFileDescriptor& socket)>;

    /// `take` is called on this thread.
    SerialProfileClaim(QString device_path, Take take);
    ~SerialProfileClaim() override;
    SerialProfileClaim(const SerialProfileClaim&) = delete;
    SerialProfileClaim& operator=(const SerialProfileClaim&) = delete;

    /// Why no connection can come; empty if one can.
    const std::string& problem() const { return problem_; }

private:
    class Profile;

    QString device_path_;
    Take take_;
    std::string problem_;
};

}  // namespace tactus
