#include "tests/support/fake_bluez.h"

#include <QDBusConnection>
#include <QDBusMessage>
#include <QDBusMetaType>
#include <QDBusPendingCallWatcher>
#include <QDBusServiceWatcher>
#include <QDBusUnixFileDescriptor>
#include <QDBusVirtualObject>
#include <QElapsedTimer>
#include <QThread>
#include <QTimer>

#include <sys/socket.h>
#include <unistd.h>

#include "device/emulation/emulated_device.h"

namespace tactus::test {
namespace {

using Interfaces = QMap<QString, QVariantMap>;
using Objects = QMap<QDBusObjectPath, Interfaces>;

const QString adapter = "/org/bluez/hci0";
const QString device_interface = "org.bluez.Device1";
const QString characteristic_interface = "org.bluez.GattCharacteristic1";

QString standard_uuid(const char* digits) {
    return QString("0000%1-0000-1000-8000-00805f9b34fb").arg(digits);
}

/// BlueZ's DISCONNECT_TIMER.
constexpr int disconnecting_ms = 2000;

/// A client's object that BlueZ calls.
struct Registration {
    QString owner;
    QString path;
};

QDBusMessage refusal_of(const QDBusMessage& call, const char* error, const char* text) {
    return call.createErrorReply(QString("org.bluez.Error.") + error, text);
}

struct Peer {
    FakeDevice description;
    QString path;
    SourceSpec spec;
    std::unique_ptr<EmulatedDevice> device;
    QElapsedTimer clock;
    bool is_linked = false;
    int socket = -1;
    int handed_socket = -1;  ///< BlueZ's copy of the client's end, which keeps the link up if that is only closed
    std::optional<QDBusMessage> pairing;
    std::vector<QDBusMessage> disconnects;
    bool muted = false;
    QSet<QString> notifying;

    bool is_classic() const { return description.address.starts_with("spp/"); }
    const Gatt& gatt() const { return spec.protocol().gatt ? *spec.protocol().gatt : nordic_uart; }
    double now_s() const { return static_cast<double>(clock.nsecsElapsed()) / 1e9; }
    QString characteristic(size_t endpoint) const { return path + QString("/service0010/char002%1").arg(endpoint); }
};

}  // namespace

class FakeBluez::Service : public QDBusVirtualObject {
public:
    explicit Service(const std::vector<FakeDevice>& devices)
        : bus_(QDBusConnection::connectToBus(qEnvironmentVariable("DBUS_SYSTEM_BUS_ADDRESS"), "fake-bluez")),
          timer_(this),
          clients_(this) {
        objects_[QDBusObjectPath(adapter)]["org.bluez.Adapter1"] = {
            {"Address", "AA:AA:AA:AA:AA:AA"}, {"Name", "fake"}, {"Powered", true}, {"Discovering", false}};
        objects_[QDBusObjectPath("/org/bluez")] = {{"org.bluez.ProfileManager1", {}}, {"org.bluez.AgentManager1", {}}};
        for (const FakeDevice& device : devices) {
            const size_t question = std::min(device.protocol.find('?'), device.protocol.size());
            const QString mac = QString::fromStdString(device.address.substr(4));
            peers_.push_back(
                {device, adapter + "/dev_" + QString(mac).replace(':', '_'),
                 SourceSpec::parse(device.protocol.substr(0, question) + ":x" + device.protocol.substr(question))});
            if (device.paired) add_objects(peers_.back());
        }
        connect(&timer_, &QTimer::timeout, this, [this] { pump(); });
        clients_.setConnection(bus_);
        connect(&clients_, &QDBusServiceWatcher::serviceUnregistered, this, [this](const QString& owner) {
            agents_.erase(owner);
            if (profile_ && profile_->owner == owner) drop_profile();
        });
        moveToThread(&thread_);
        thread_.start();
        run([this] {
            bus_.registerVirtualObject("/", this, QDBusConnection::SubPath);
            bus_.registerService("org.bluez");
            timer_.setTimerType(Qt::PreciseTimer);
            timer_.start(1);
        });
    }

    ~Service() override {
        run([this] {
            timer_.stop();
            break_links();
            bus_.unregisterService("org.bluez");
            bus_.unregisterObject("/", QDBusConnection::UnregisterTree);
        });
        thread_.quit();
        thread_.wait();
    }

    void run(const std::function<void()>& job) { QMetaObject::invokeMethod(this, job, Qt::BlockingQueuedConnection); }

    void change(const QString& path, const QString& interface, const QString& name, const QVariant& value) {
        objects_[QDBusObjectPath(path)][interface][name] = value;
        bus_.send(QDBusMessage::createSignal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged")
                  << interface << QVariantMap{{name, value}} << QStringList());
    }

    void break_links() {
        for (Peer& peer : peers_) hang_up(peer);
    }

    void mute_links() {
        for (Peer& peer : peers_) peer.muted = true;
    }

    int open_links() const { return static_cast<int>(std::ranges::count_if(peers_, &Peer::is_linked)); }
    void take_serial_profile() { profile_ = {":0.0", "/other"}; }
    bool has_registrations() const { return profile_ || !agents_.empty(); }

    int connections = 0;
    int pairings_tried = 0;
    std::string written;

private:
    /// Empty where the reply comes later.
    using Reply = std::optional<QDBusMessage>;

    QString introspect(const QString& /*path*/) const override { return {}; }

    bool handleMessage(const QDBusMessage& message, const QDBusConnection& /*connection*/) override {
        const auto reply_to_it = [this, message] {
            if (const Reply reply = answer(message)) bus_.send(*reply);
        };
        QMetaObject::invokeMethod(this, reply_to_it, Qt::QueuedConnection);
        return true;
    }

    Reply answer(const QDBusMessage& call) {
        const QString method = call.member();
        const QVariantList arguments = call.arguments();
        const Interfaces object = objects_.value(QDBusObjectPath(call.path()));
        if (method == "GetManagedObjects") return call.createReply(QVariant::fromValue(objects_));
        if (method == "Get") {
            const QVariant value = object.value(arguments[0].toString()).value(arguments[1].toString());
            return value.isValid() ? call.createReply(QVariant::fromValue(QDBusVariant(value)))
                                   : call.createErrorReply(QDBusError::InvalidArgs, "no such property");
        }
        if (!object.contains(call.interface())) return call.createErrorReply(QDBusError::UnknownObject, call.path());
        if (call.path() == "/org/bluez") return answer_as_manager(call);
        if (call.path() == adapter) return answer_as_adapter(call);
        Peer& peer = *std::ranges::find_if(peers_, [&](const Peer& one) { return call.path().startsWith(one.path); });
        return call.path() == peer.path ? answer_as_device(call, peer) : answer_as_attribute(call, peer);
    }

    static QDBusMessage unknown(const QDBusMessage& call) {
        return call.createErrorReply(QDBusError::UnknownMethod, call.member() + " " + call.signature());
    }

    static bool is(const QDBusMessage& call, const char* method, const char* signature = "") {
        return call.member() == method && call.signature() == signature;
    }

    QDBusMessage answer_as_manager(const QDBusMessage& call) {
        const Registration asked{call.service(), call.arguments().value(0).value<QDBusObjectPath>().path()};
        const bool is_its_profile = profile_ && profile_->owner == asked.owner && profile_->path == asked.path;
        clients_.addWatchedService(asked.owner);
        if (is(call, "RegisterProfile", "osa{sv}") && call.arguments()[1] == standard_uuid("1101")) {
            if (is_its_profile) return refusal_of(call, "AlreadyExists", "Already Exists");
            if (profile_) return refusal_of(call, "NotPermitted", "UUID already registered");
            profile_ = asked;
        } else if (is(call, "UnregisterProfile", "o")) {
            if (!is_its_profile) return refusal_of(call, "DoesNotExist", "Does Not Exist");
            drop_profile();
        } else if (is(call, "RegisterAgent", "os")) {
            if (!agents_.try_emplace(asked.owner, asked).second)
                return refusal_of(call, "AlreadyExists", "Already Exists");
        } else if (is(call, "UnregisterAgent", "o")) {
            if (agents_.erase(asked.owner) == 0) return refusal_of(call, "DoesNotExist", "Does Not Exist");
        } else {
            return unknown(call);
        }
        return call.createReply();
    }

    void drop_profile() {
        profile_.reset();
        for (Peer& peer : peers_) {
            if (peer.is_classic()) hang_up(peer);
        }
    }

    bool is_powered() const { return objects_[QDBusObjectPath(adapter)]["org.bluez.Adapter1"]["Powered"].toBool(); }

    QDBusMessage answer_as_adapter(const QDBusMessage& call) {
        if (!is_powered()) return refusal_of(call, "NotReady", "Resource Not Ready");
        if (is(call, "StartDiscovery")) {
            discover();
        } else if (is(call, "StopDiscovery")) {
            change(adapter, "org.bluez.Adapter1", "Discovering", false);
        } else if (!is(call, "SetDiscoveryFilter", "a{sv}")) {
            return unknown(call);
        }
        return call.createReply();
    }

    Reply answer_as_device(const QDBusMessage& call, Peer& peer) {
        if (is(call, "Disconnect")) return disconnect_slowly(call, peer);
        if (!is_powered()) return refusal_of(call, "NotReady", "br-connection-adapter-not-powered");
        if (is(call, "Pair")) return pair(call, peer);
        if (is(call, "CancelPairing")) {
            if (!peer.pairing) return refusal_of(call, "DoesNotExist", "Does Not Exist");
            end_pairing(peer, "AuthenticationCanceled");
            return call.createReply();
        }
        const bool wants_profile = is(call, "ConnectProfile", "s");
        if (!wants_profile && !is(call, "Connect")) return unknown(call);
        if (wants_profile != peer.is_classic() || (wants_profile && !profile_))
            return refusal_of(call, "NotAvailable", "br-connection-profile-unavailable");
        if (wants_profile && !peer.description.paired) return refusal_of(call, "Failed", "br-connection-refused");

        // Also a link that is about to go counts as the one that was asked for.
        if (!peer.is_linked) pick_up(peer);
        return call.createReply();
    }

    Reply disconnect_slowly(const QDBusMessage& call, Peer& peer) {
        if (!peer.is_linked) return call.createReply();
        if (peer.disconnects.empty()) {
            QTimer::singleShot(disconnecting_ms, this, [this, &peer] {
                if (!peer.disconnects.empty()) hang_up(peer);
            });
        }
        peer.disconnects.push_back(call);
        return std::nullopt;
    }

    Reply pair(const QDBusMessage& call, Peer& peer) {
        if (peer.pairing) return refusal_of(call, "InProgress", "In Progress");
        if (peer.description.paired) return refusal_of(call, "AlreadyExists", "Already Exists");
        ++pairings_tried;
        peer.pairing = call;
        const bool asks_pin = !peer.description.pin.empty();
        const auto agent = agents_.find(call.service());
        if (agent == agents_.end() || (!asks_pin && peer.description.passkey == 0)) {
            end_pairing(peer, agent == agents_.end() ? "AuthenticationFailed" : nullptr);
            return std::nullopt;
        }
        QDBusMessage question =
            QDBusMessage::createMethodCall(agent->second.owner, agent->second.path, "org.bluez.Agent1",
                                           asks_pin ? "RequestPinCode" : "RequestConfirmation")
            << QVariant::fromValue(QDBusObjectPath(peer.path));
        if (!asks_pin) question << peer.description.passkey;
        ask(question, [this, &peer, asks_pin](const QDBusMessage& reply) {
            const bool is_right = !asks_pin || (reply.signature() == "s" &&
                                                reply.arguments()[0].toString().toStdString() == peer.description.pin);
            end_pairing(peer,
                        reply.type() == QDBusMessage::ReplyMessage && is_right ? nullptr : "AuthenticationFailed");
        });
        return std::nullopt;
    }

    void ask(const QDBusMessage& call, const std::function<void(const QDBusMessage&)>& take_reply) {
        constexpr int patience_ms = 60000;
        auto* watcher = new QDBusPendingCallWatcher(bus_.asyncCall(call, patience_ms), this);
        connect(watcher, &QDBusPendingCallWatcher::finished, this, [=] { take_reply(watcher->reply()); });
    }

    /// `error` is null for success.
    void end_pairing(Peer& peer, const char* error) {
        const Reply call = std::exchange(peer.pairing, std::nullopt);
        if (!call) return;
        peer.description.paired = error == nullptr;
        if (!error) change(peer.path, device_interface, "Paired", true);
        bus_.send(error ? refusal_of(*call, error, "Authentication Failed") : call->createReply());
    }

    QDBusMessage answer_as_attribute(const QDBusMessage& call, Peer& peer) {
        if (!peer.is_linked) return refusal_of(call, "Failed", "Not connected");
        if (is(call, "ReadValue", "a{sv}")) return call.createReply(QByteArray(2, 0));
        const QStringList flags =
            objects_[QDBusObjectPath(call.path())][characteristic_interface]["Flags"].toStringList();
        if (is(call, "StartNotify")) {
            if (!flags.contains("notify") && !flags.contains("indicate"))
                return refusal_of(call, "NotSupported", "Operation is not supported");
            peer.notifying << call.path();
        } else if (is(call, "WriteValue", "aya{sv}")) {
            if (!flags.contains("write")) return refusal_of(call, "NotSupported", "Operation is not supported");
            if (peer.description.needs_bond && !peer.description.paired)
                return refusal_of(call, "NotPermitted", "Not paired");
            take_written(peer, call.arguments()[0].toByteArray().toStdString());
        } else {
            return unknown(call);
        }
        return call.createReply();
    }

    void add_characteristic(const QString& path, const QString& uuid, const QStringList& flags) {
        objects_[QDBusObjectPath(path)][characteristic_interface] = {{"UUID", uuid}, {"Flags", flags}};
        objects_[QDBusObjectPath(path + "/desc0099")]["org.bluez.GattDescriptor1"] = {{"UUID", standard_uuid("2902")}};
    }

    void add_objects(const Peer& peer) {
        const Gatt& gatt = peer.gatt();
        const QString service = peer.is_classic() ? standard_uuid("1101") : QString(gatt.service.data());
        QVariantMap& device = objects_[QDBusObjectPath(peer.path)][device_interface] = {
            {"Address", QString::fromStdString(peer.description.address.substr(4))},
            {"Adapter", QVariant::fromValue(QDBusObjectPath(adapter))},
            {"Alias", QString::fromStdString(peer.description.name)},
            {"UUIDs", QStringList{service}},
            {"RSSI", QVariant::fromValue<short>(-80)},
            {"Paired", peer.description.paired},
            {"Connected", false},
            {"ServicesResolved", false}};
        if (peer.is_classic()) {
            // Its services are asked for only once it is paired.
            if (!peer.description.paired) device["UUIDs"] = QStringList();
            device["Class"] = 0x1F00U;
            return;
        }
        objects_[QDBusObjectPath(peer.path + "/service0010")]["org.bluez.GattService1"] = {{"UUID", service},
                                                                                           {"Primary", true}};
        for (size_t i = 0; i < gatt.notifying.size(); ++i) {
            const bool takes_commands = gatt.notifying[i] == gatt.written;
            add_characteristic(peer.characteristic(i), gatt.notifying[i].data(),
                               takes_commands ? QStringList{"indicate", "write"} : QStringList{"notify"});
        }
        if (!gatt.written.empty() && gatt.written != gatt.notifying.back())
            add_characteristic(peer.characteristic(9), gatt.written.data(), {"write"});

        // BlueZ keeps the battery service to itself, and Qt makes one up from this.
        objects_[QDBusObjectPath(peer.path)]["org.bluez.Battery1"] = {{"Percentage", QVariant::fromValue<uchar>(64)}};
    }

    void discover() {
        change(adapter, "org.bluez.Adapter1", "Discovering", true);
        for (const Peer& peer : peers_) {
            if (!objects_.contains(QDBusObjectPath(peer.path))) add_objects(peer);
            bus_.send(QDBusMessage::createSignal("/", "org.freedesktop.DBus.ObjectManager", "InterfacesAdded")
                      << QVariant::fromValue(QDBusObjectPath(peer.path))
                      << QVariant::fromValue(objects_[QDBusObjectPath(peer.path)]));
            QTimer::singleShot(300, this, [this, path = peer.path] {
                change(path, device_interface, "RSSI", QVariant::fromValue<short>(-58));
            });
        }
    }

    void pick_up(Peer& peer) {
        ++connections;
        if (!peer.device) {
            peer.device = std::make_unique<EmulatedDevice>(
                peer.spec, SourceSpec::parse("sim:normal?rate=250&breathing=0"), peer.description.options);
            peer.clock.start();
        }
        peer.is_linked = true;
        peer.muted = false;
        change(peer.path, device_interface, "Connected", true);
        if (!peer.is_classic()) return change(peer.path, device_interface, "ServicesResolved", true);
        std::array<int, 2> ends{};
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends.data());
        peer.socket = ends[0];
        peer.handed_socket = ends[1];
        ask(QDBusMessage::createMethodCall(profile_->owner, profile_->path, "org.bluez.Profile1", "NewConnection")
                << QVariant::fromValue(QDBusObjectPath(peer.path))
                << QVariant::fromValue(QDBusUnixFileDescriptor(ends[1])) << QVariantMap(),
            [this, &peer](const QDBusMessage& reply) {
                if (reply.type() != QDBusMessage::ReplyMessage) hang_up(peer);
            });
    }

    void hang_up(Peer& peer) {
        if (!std::exchange(peer.is_linked, false)) return;
        peer.device->lose_link();
        peer.notifying.clear();
        if (peer.is_classic()) {
            close(peer.socket);
            close(peer.handed_socket);
        } else {
            change(peer.path, device_interface, "ServicesResolved", false);
        }
        for (const QDBusMessage& call : std::exchange(peer.disconnects, {})) bus_.send(call.createReply());
        change(peer.path, device_interface, "Connected", false);
    }

    void take_written(Peer& peer, const std::string& bytes) {
        written += bytes;
        peer.device->receive(bytes, peer.now_s());
    }

    /// False if the client has shut the link down.
    bool take_from_socket(Peer& peer) {
        std::array<char, 512> bytes{};
        const ssize_t count = read(peer.socket, bytes.data(), bytes.size());
        if (count > 0) take_written(peer, {bytes.data(), static_cast<size_t>(count)});
        if (count == 0) hang_up(peer);
        return peer.is_linked;
    }

    void pump() {
        for (Peer& peer : peers_) {
            if (!peer.device) continue;
            if (!peer.is_linked || peer.muted) {
                peer.device->advance(peer.now_s());
                if (peer.is_linked && peer.is_classic()) take_from_socket(peer);
                continue;
            }
            if (peer.is_classic() && !take_from_socket(peer)) continue;
            std::string stream;
            for (const Packet& packet : peer.device->advance(peer.now_s())) {
                if (peer.spec.protocol().gatt)
                    notify(peer, packet);
                else
                    stream += packet.bytes;
            }
            if (peer.is_classic()) send(peer.socket, stream.data(), stream.size(), MSG_NOSIGNAL);
            for (size_t at = 0; !peer.is_classic() && at < stream.size(); at += 20)
                notify(peer, {0, stream.substr(at, 20)});
        }
    }

    void notify(const Peer& peer, const Packet& packet) {
        const QString path = peer.characteristic(packet.endpoint);
        if (peer.notifying.contains(path))
            change(path, characteristic_interface, "Value", QByteArray::fromStdString(packet.bytes));
    }

    QDBusConnection bus_;
    Objects objects_;
    std::vector<Peer> peers_;
    std::optional<Registration> profile_;
    std::map<QString, Registration> agents_;  ///< by their owners
    QThread thread_;
    QTimer timer_;
    QDBusServiceWatcher clients_;
};

FakeBluez::FakeBluez(const std::vector<FakeDevice>& devices) {
    start_private_bus();
    qDBusRegisterMetaType<Interfaces>();
    qDBusRegisterMetaType<Objects>();
    service_ = std::make_unique<Service>(devices);
}

FakeBluez::~FakeBluez() = default;

void FakeBluez::set_powered(bool powered) {
    service_->run([&] { service_->change(adapter, "org.bluez.Adapter1", "Powered", powered); });
}

void FakeBluez::break_links() {
    service_->run([&] { service_->break_links(); });
}

void FakeBluez::mute_links() {
    service_->run([&] { service_->mute_links(); });
}

int FakeBluez::connections() {
    int count = 0;
    service_->run([&] { count = service_->connections; });
    return count;
}

int FakeBluez::open_links() {
    int count = 0;
    service_->run([&] { count = service_->open_links(); });
    return count;
}

int FakeBluez::pairings_tried() {
    int count = 0;
    service_->run([&] { count = service_->pairings_tried; });
    return count;
}

void FakeBluez::take_serial_profile() {
    service_->run([&] { service_->take_serial_profile(); });
}

bool FakeBluez::has_registrations() {
    bool has = false;
    service_->run([&] { has = service_->has_registrations(); });
    return has;
}

std::string FakeBluez::written() {
    std::string bytes;
    service_->run([&] { bytes = service_->written; });
    return bytes;
}

}  // namespace tactus::test
