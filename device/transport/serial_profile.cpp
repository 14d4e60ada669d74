#include "device/transport/serial_profile.h"

#include <map>
#include <mutex>

namespace tactus {

class SerialProfileClaim::Profile : public bluez::Callee {
public:
    static Profile& shared() {
        static auto* const profile = new Profile;
        return *profile;
    }

    /// It is registered for every claim, since BlueZ forgets it when it restarts.
    std::string add(SerialProfileClaim& claim) {
        const std::scoped_lock lock(mutex_);
        if (!claims_.try_emplace(claim.device_path_, &claim).second) return "the device is open already";
        const QDBusError error = bluez::call_now(manager_call("RegisterProfile")
                                                 << QString::fromUtf8(serial_port_uuid.data(), serial_port_uuid.size())
                                                 << QVariantMap{{"Role", "client"}, {"Name", "Tactus"}});
        if (!error.isValid() || bluez::is_done_already(error)) return {};
        if (error.name() == "org.bluez.Error.NotPermitted")
            return "another program is using Bluetooth serial ports, and BlueZ allows one at a time; close it";
        return "BlueZ refused the serial profile: " + error.message().toStdString();
    }

    void remove(const SerialProfileClaim& claim) {
        const std::scoped_lock lock(mutex_);
        std::erase_if(claims_, [&](const auto& entry) { return entry.second == &claim; });
        if (claims_.empty()) bluez::send(manager_call("UnregisterProfile"));
    }

private:
    Profile() : Callee("/org/tactus/serial_profile") {}

    QDBusMessage manager_call(const char* name) {
        return bluez::method(bluez::manager_path, "org.bluez.ProfileManager1", name)
               << QVariant::fromValue(offered_path());
    }

    void answer(const QDBusMessage& call) override {
        if (call.member() != "NewConnection") return bluez::send(call.createReply());
        const auto socket = call.arguments().value(1).value<QDBusUnixFileDescriptor>();
        const std::scoped_lock lock(mutex_);
        const auto found = claims_.find(device_of(call));
        if (found == claims_.end() || !socket.isValid())
            return bluez::send(call.createErrorReply(bluez::rejected_error, "no link was asked for"));
        SerialProfileClaim* claim = found->second;
        QMetaObject::invokeMethod(
            claim, [claim, socket] { claim->take_(socket); }, Qt::QueuedConnection);
        bluez::send(call.createReply());
    }

    std::mutex mutex_;
    std::map<QString, SerialProfileClaim*> claims_;
};

SerialProfileClaim::SerialProfileClaim(QString device_path, Take take)
    : device_path_(std::move(device_path)), take_(std::move(take)), problem_(Profile::shared().add(*this)) {}

SerialProfileClaim::~SerialProfileClaim() {
    Profile::shared().remove(*this);
}

}  // namespace tactus
