#include "device/transport/pairing.h"

#include <QPointer>
#include <QTimer>

#include <map>
#include <mutex>

#include "device/transport/bluez.h"

namespace tactus {
namespace {

/// Longer than the minute that BlueZ gives a person to answer.
constexpr int pairing_patience_ms = 90000;

constexpr size_t longest_pin = 16;

/// It is registered only while a pairing runs, and refuses all other devices: where it is the only agent, BlueZ also
/// sends it those that ask by themselves.
class Agent : public bluez::Callee {
public:
    enum class Asked : uint8_t { nothing, user, user_who_refused, nobody };

    static Agent& shared() {
        static auto* const agent = new Agent;
        return *agent;
    }

    void set_handler(PairingHandler handler) { handler_ = std::move(handler); }

    void begin(const bluez::Device& device) {
        const std::scoped_lock lock(mutex_);
        pairings_[device.path] = {device.name};

        // If this fails, the desktop's own agent asks instead.
        bluez::call_now(manager_call("RegisterAgent") << QString("KeyboardDisplay"));
    }

    Asked end(const QString& path) {
        const std::scoped_lock lock(mutex_);
        const auto ended = pairings_.extract(path);
        if (pairings_.empty()) bluez::send(manager_call("UnregisterAgent"));
        QMetaObject::invokeMethod(
            this, [this, path] { withdraw(path); }, Qt::QueuedConnection);
        return ended ? ended.mapped().asked : Asked::nothing;
    }

private:
    struct Running {
        std::string name;
        Asked asked = Asked::nothing;
    };

    Agent() : Callee("/org/tactus/agent") {}

    QDBusMessage manager_call(const char* name) {
        return bluez::method(bluez::manager_path, "org.bluez.AgentManager1", name)
               << QVariant::fromValue(offered_path());
    }

    /// Gives the device's name; nothing if it is not being paired.
    std::optional<std::string> note(const QString& path, Asked asked) {
        const std::scoped_lock lock(mutex_);
        const auto found = pairings_.find(path);
        if (found == pairings_.end()) return std::nullopt;
        found->second.asked = asked;
        return found->second.name;
    }

    void withdraw(const QString& path) {
        if (const auto question = shown_.extract(path); question && question.mapped()) question.mapped()->deleteLater();
    }

    static std::optional<PairingQuestion> question_in(const QDBusMessage& call) {
        using enum PairingQuestion::Kind;
        const std::string code = call.arguments().value(1).toString().rightJustified(6, '0').toStdString();
        if (call.member() == "RequestPinCode") return PairingQuestion{.kind = pin};
        if (call.member() == "RequestPasskey") return PairingQuestion{.kind = passkey};
        if (call.member() == "RequestConfirmation") return PairingQuestion{.kind = comparison, .code = code};
        if (call.member().startsWith("Display")) return PairingQuestion{.kind = display, .code = code};
        return std::nullopt;
    }

    void answer(const QDBusMessage& call) override {
        const QString path = device_of(call);
        if (path.isEmpty()) {
            // Cancel or Release, which name no device.
            while (!shown_.empty()) withdraw(QString(shown_.begin()->first));
            return bluez::send(call.createReply());
        }
        std::optional<PairingQuestion> question = question_in(call);
        const auto name = note(path, !question ? Asked::nothing : handler_ ? Asked::user : Asked::nobody);
        if (!name || (question && !handler_)) return refuse(call);
        if (!question || question->kind == PairingQuestion::Kind::display) bluez::send(call.createReply());
        if (!question) return;
        question->device_name = *name;
        question->answer = [this, call, kind = question->kind](const auto& text) { pass_on(call, kind, text); };
        withdraw(path);
        shown_[path] = handler_(*question);
    }

    void pass_on(const QDBusMessage& call, PairingQuestion::Kind kind, const std::optional<std::string>& text) {
        using enum PairingQuestion::Kind;
        if (!text) note(device_of(call), Asked::user_who_refused);
        if (kind == display) {
            if (!text) bluez::send(bluez::method(device_of(call), bluez::device_interface, "CancelPairing"));
        } else if (!text || (kind == pin && (text->empty() || text->size() > longest_pin))) {
            refuse(call);
        } else if (kind == comparison) {
            bluez::send(call.createReply());
        } else {
            const QString typed = QString::fromStdString(*text);
            bluez::send(call.createReply(kind == pin ? QVariant(typed) : QVariant(typed.toUInt())));
        }
    }

    static void refuse(const QDBusMessage& call) {
        bluez::send(call.createErrorReply(bluez::rejected_error, "refused"));
    }

    std::mutex mutex_;
    std::map<QString, Running> pairings_;

    // The main thread's alone.
    PairingHandler handler_;
    std::map<QString, QPointer<QObject>> shown_;
};

PairingOutcome outcome_of(const QDBusError& error, Agent::Asked asked, const std::string& mac) {
    using enum Agent::Asked;
    if (!error.isValid() || bluez::is_done_already(error)) return {};
    if (asked == user_who_refused) return {"pairing was cancelled", false};
    if (asked == nobody)
        return {"it must be paired; connect it once in the window, or run: tactus-cli devices --pair " + mac, false};
    if (error.name().endsWith("ConnectionAttemptFailed"))
        return {"the device did not answer; is it switched on and in range?"};
    if (asked == user) return {"pairing failed; was the code right?"};
    return {"pairing failed: " + error.message().toStdString()};
}

class Pairing : public QObject {
public:
    Pairing(const bluez::Device& device, const std::string& mac, const std::function<void(const PairingOutcome&)>& done)
        : path_(device.path) {
        Agent::shared().begin(device);
        bluez::call_later(bluez::method(path_, bluez::device_interface, "Pair"), pairing_patience_ms, this,
                          [=, this](const QDBusError& error) {
                              is_over_ = true;
                              done(outcome_of(error, Agent::shared().end(path_), mac));
                          });
    }

    /// With no pairing under way, CancelPairing would remove the bond.
    ~Pairing() override {
        if (is_over_) return;
        bluez::send(bluez::method(path_, bluez::device_interface, "CancelPairing"));
        Agent::shared().end(path_);
    }

    Pairing(const Pairing&) = delete;
    Pairing& operator=(const Pairing&) = delete;

private:
    QString path_;
    bool is_over_ = false;
};

}  // namespace

void set_pairing_handler(PairingHandler handler) {
    Agent::shared().set_handler(std::move(handler));
}

std::unique_ptr<QObject> start_pairing(const std::string& mac, const std::function<void(const PairingOutcome&)>& done) {
    const std::optional<bluez::Device> device = bluez::find_device(mac);
    if (device && !device->is_paired) return std::make_unique<Pairing>(*device, mac, done);
    auto context = std::make_unique<QObject>();
    const PairingOutcome outcome{device ? "" : "the device was not found; is it switched on and in range?"};
    QTimer::singleShot(0, context.get(), [=] { done(outcome); });
    return context;
}

}  // namespace tactus
