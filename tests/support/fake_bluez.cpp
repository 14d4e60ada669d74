#include "tests/support/fake_bluez.h"

#include <QDBusConnection>
#include <QDBusMessage>
#include <QDBusMetaType>
#include <QDBusUnixFileDescriptor>
#include <QDBusVirtualObject>
#include <QElapsedTimer>
#include <QProcess>
#include <QThread>
#include <QTimer>

#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>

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

/// Qt keeps its first connection to the system bus, so there is one daemon for the whole process, which dies with it.
struct Peer {
    FakeDevice description;
    QString path;
    SourceSpec spec;
    std::unique_ptr<EmulatedDevice> device;
    QElapsedTimer clock;
    int socket = -1;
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
          timer_(this) {
        objects_[QDBusObjectPath(adapter)]["org.bluez.Adapter1"] = {
            {"Address", "AA:AA:AA:AA:AA:AA"}, {"Name", "fake"}, {"Powered", true}, {"Discovering", false}};
        objects_[QDBusObjectPath("/org/bluez")]["org.bluez.ProfileManager1"] = {};
        for (const FakeDevice& device : devices) {
            const size_t question = std::min(device.protocol.find('?'), device.protocol.size());
            const QString mac = QString::fromStdString(device.address.substr(4));
            peers_.push_back(
                {device, adapter + "/dev_" + QString(mac).replace(':', '_'),
                 SourceSpec::parse(device.protocol.substr(0, question) + ":x" + device.protocol.substr(question))});
            if (device.paired) add_objects(peers_.back());
        }
        connect(&timer_, &QTimer::timeout, this, [this] { pump(); });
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

    int connections = 0;
    std::string written;

private:
    QString introspect(const QString& /*path*/) const override { return {}; }

    bool handleMessage(const QDBusMessage& message, const QDBusConnection& /*connection*/) override {
        QMetaObject::invokeMethod(
            this, [this, message] { bus_.send(answer(message)); }, Qt::QueuedConnection);
        return true;
    }

    QDBusMessage answer(const QDBusMessage& call) {
        const QString method = call.member();
        const QVariantList arguments = call.arguments();
        const QDBusObjectPath path(call.path());
        if (method == "GetManagedObjects") return call.createReply(QVariant::fromValue(objects_));
        if (method == "Get") {
            const QVariant value = objects_.value(path).value(arguments[0].toString()).value(arguments[1].toString());
            return value.isValid() ? call.createReply(QVariant::fromValue(QDBusVariant(value)))
                                   : call.createErrorReply(QDBusError::InvalidArgs, "no such property");
        }
        if (method == "ReadValue") return call.createReply(QByteArray(2, 0));
        if (method == "RegisterProfile") profile_ = {call.service(), arguments[0].value<QDBusObjectPath>().path()};
        if (method == "StartDiscovery") discover();
        if (method == "StopDiscovery") change(adapter, "org.bluez.Adapter1", "Discovering", false);
        for (Peer& peer : peers_) {
            if (!call.path().startsWith(peer.path)) continue;
            if (method == "Connect" || method == "ConnectProfile") pick_up(peer);
            if (method == "Disconnect") hang_up(peer);
            if (method == "StartNotify") peer.notifying << call.path();
            if (method == "WriteValue" && peer.device) take_written(peer, arguments[0].toByteArray().toStdString());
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
            {"Connected", false},
            {"ServicesResolved", false}};
        if (peer.is_classic()) {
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
        hang_up(peer);
        ++connections;
        peer.device = std::make_unique<EmulatedDevice>(peer.spec, SourceSpec::parse("sim:normal?rate=250&breathing=0"),
                                                       peer.description.options);
        peer.clock.start();
        peer.muted = false;
        if (!peer.is_classic()) {
            change(peer.path, device_interface, "Connected", true);
            return change(peer.path, device_interface, "ServicesResolved", true);
        }
        std::array<int, 2> ends{};
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends.data());
        peer.socket = ends[0];
        bus_.send(QDBusMessage::createMethodCall(profile_.first, profile_.second, "org.bluez.Profile1", "NewConnection")
                  << QVariant::fromValue(QDBusObjectPath(peer.path))
                  << QVariant::fromValue(QDBusUnixFileDescriptor(ends[1])) << QVariantMap());
        close(ends[1]);
    }

    void hang_up(Peer& peer) {
        if (!std::exchange(peer.device, nullptr)) return;
        peer.notifying.clear();
        if (peer.is_classic()) {
            close(peer.socket);
            return;
        }
        change(peer.path, device_interface, "ServicesResolved", false);
        change(peer.path, device_interface, "Connected", false);
    }

    void take_written(Peer& peer, const std::string& bytes) {
        written += bytes;
        peer.device->receive(bytes, peer.now_s());
    }

    void pump() {
        for (Peer& peer : peers_) {
            if (!peer.device || peer.muted) continue;
            std::array<char, 512> bytes{};
            const ssize_t count = peer.is_classic() ? read(peer.socket, bytes.data(), bytes.size()) : 0;
            if (count > 0) take_written(peer, {bytes.data(), static_cast<size_t>(count)});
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
    std::pair<QString, QString> profile_;
    QThread thread_;
    QTimer timer_;
};

void start_private_bus() {
    static QProcess* daemon = nullptr;
    if (daemon) return;
    static const Folder folder;
    const std::string configuration = folder.write(
        "bus.conf",
        "<busconfig><listen>" + std::string(std::getenv("DBUS_SYSTEM_BUS_ADDRESS")) +
            "</listen><auth>EXTERNAL</auth><policy context='default'><allow own='*'/><allow send_destination='*'/>"
            "<allow receive_sender='*'/></policy></busconfig>");
    daemon = new QProcess;
    daemon->setChildProcessModifier([] { prctl(PR_SET_PDEATHSIG, SIGKILL); });
    daemon->start("dbus-daemon",
                  {"--nofork", "--print-address", "--config-file=" + QString::fromStdString(configuration)});
    if (!daemon->waitForReadyRead()) throw std::runtime_error("dbus-daemon did not start");
}

Isolation::Isolation() {
    setenv("DBUS_SYSTEM_BUS_ADDRESS", ("unix:path=" + folder_ / "bus").c_str(), 1);
    setenv("BLUETOOTH_FORCE_DBUS_LE_VERSION", "5.66", 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", ("unix:path=" + folder_ / "bus").c_str(), 1);
    setenv("PULSE_SERVER", ("unix:" + folder_ / "no-sound").c_str(), 1);
    setenv("XDG_CONFIG_HOME", (folder_ / "config").c_str(), 1);
    setenv("XDG_DATA_HOME", (folder_ / "data").c_str(), 1);
    setenv("XDG_RUNTIME_DIR", (folder_ / "").c_str(), 1);
}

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

std::string FakeBluez::written() {
    std::string bytes;
    service_->run([&] { bytes = service_->written; });
    return bytes;
}

}  // namespace tactus::test
