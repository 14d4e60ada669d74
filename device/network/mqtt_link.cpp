#include "device/network/mqtt_link.h"

#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <poll.h>

#include <atomic>
#include <charconv>
#include <thread>

#include "core/base/text.h"
#include "device/network/random_token.h"
#include "device/transport/host_clock.h"

namespace tactus {
namespace {

/// The least that libmosquitto allows. A dead broker is noticed within twice this.
constexpr int keep_alive_s = 5;
constexpr double longest_attempt_s = 8;
constexpr double between_attempts_s = 0.5;
constexpr uint32_t session_s = 3600;

/// So that a flood cannot keep the caller from its own work.
constexpr int most_packets_at_once = 500;

class Properties {
public:
    Properties() = default;
    ~Properties() { mosquitto_property_free_all(&list); }
    Properties(const Properties&) = delete;
    Properties& operator=(const Properties&) = delete;

    mosquitto_property* list = nullptr;
};

void read_user_properties(const mosquitto_property* properties, MqttMessage& message) {
    char* name = nullptr;
    char* value = nullptr;
    for (bool skips = false;
         (properties = mosquitto_property_read_string_pair(properties, MQTT_PROP_USER_PROPERTY, &name, &value, skips));
         skips = true) {
        const std::string_view key = name ? name : "";
        const std::string_view text = value ? value : "";
        if (key == "sender") message.sender = text;
        if (key == "sequence") std::from_chars(text.begin(), text.end(), message.sequence);
        std::free(std::exchange(name, nullptr));
        std::free(std::exchange(value, nullptr));
    }
}

std::string words_for(int error) {
    std::string words = error == MOSQ_ERR_EAI ? "no such host" : mosquitto_strerror(error);
    if (words.ends_with('.')) words.pop_back();
    return lowercase(words.substr(0, 1)) + words.substr(1);
}

}  // namespace

/// One attempt, and what follows if it succeeds. Until `is_dialled` it belongs to the thread that dials.
struct MqttLink::Connection {
    explicit Connection(const std::string& session) {
        [[maybe_unused]] static const int started = mosquitto_lib_init();
        client = mosquitto_new((session.empty() ? "tactus-" + random_token() : session).c_str(), session.empty(), this);
        if (!client) return;
        mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
        mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
        mosquitto_connect_v5_callback_set(client, [](mosquitto*, void* self, int code, int, const mosquitto_property*) {
            Connection& connection = *static_cast<Connection*>(self);
            connection.is_accepted = connection.news.has_connected = code == MQTT_RC_SUCCESS;
            if (!connection.is_accepted) connection.reason = "refused: " + lowercase(mosquitto_reason_string(code));
        });
        mosquitto_publish_callback_set(client, [](mosquitto*, void* self, int number) {
            static_cast<Connection*>(self)->news.confirmed.push_back(number);
        });
        mosquitto_message_v5_callback_set(
            client, [](mosquitto*, void* self, const mosquitto_message* raw, const mosquitto_property* properties) {
                if (!raw->topic || raw->payloadlen == 0 || std::cmp_greater(raw->payloadlen, largest_packet_bytes))
                    return;
                MqttMessage message{raw->topic,
                                    {static_cast<const char*>(raw->payload), static_cast<size_t>(raw->payloadlen)}};
                message.is_retained = raw->retain;
                read_user_properties(properties, message);
                static_cast<Connection*>(self)->news.messages.push_back(std::move(message));
            });

        // What is wrong with a certificate is told in the log alone.
        mosquitto_log_callback_set(client, [](mosquitto*, void* self, int level, const char* text) {
            if (level == MOSQ_LOG_ERR && std::string_view(text).find("verif") != std::string_view::npos)
                static_cast<Connection*>(self)->reason = "its certificate is not trusted, or is for another name";
        });
    }

    ~Connection() { mosquitto_destroy(client); }
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    /// It may wait for minutes.
    int dial(const Broker& broker, bool keeps_session) const {
        if (!client) return MOSQ_ERR_NOMEM;
        int error = MOSQ_ERR_SUCCESS;
        if (broker.is_encrypted)
            error = broker.authority.empty()
                        ? mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1)
                        : mosquitto_tls_set(client, broker.authority.c_str(), nullptr, nullptr, nullptr, nullptr);
        if (error == MOSQ_ERR_SUCCESS && !broker.user.empty())
            error = mosquitto_username_pw_set(client, broker.user.c_str(),
                                              broker.password.empty() ? nullptr : broker.password.c_str());
        if (error != MOSQ_ERR_SUCCESS) return error;
        Properties properties;
        mosquitto_property_add_int32(&properties.list, MQTT_PROP_MAXIMUM_PACKET_SIZE, largest_packet_bytes);
        if (keeps_session) mosquitto_property_add_int32(&properties.list, MQTT_PROP_SESSION_EXPIRY_INTERVAL, session_s);
        return mosquitto_connect_bind_v5(client, broker.host.c_str(), broker.port, keep_alive_s, nullptr,
                                         properties.list);
    }

    mosquitto* client = nullptr;
    std::atomic<bool> is_dialled = false;
    bool is_accepted = false;
    std::string reason;  ///< for its failure
    News news;
};

MqttLink::MqttLink(Broker broker, std::vector<std::string> subscriptions, bool keeps_session)
    : broker_(std::move(broker)),
      subscriptions_(std::move(subscriptions)),
      session_(keeps_session ? "tactus-" + random_token() : ""),
      problem_(broker_.text() + ": no answer") {
    start_connecting();
}

MqttLink::~MqttLink() {
    if (!is_connected()) return;
    Properties properties;
    mosquitto_property_add_int32(&properties.list, MQTT_PROP_SESSION_EXPIRY_INTERVAL, 0);
    mosquitto_disconnect_v5(connection_->client, MQTT_RC_NORMAL_DISCONNECTION, properties.list);
}

/// libmosquitto's call that does not wait takes no properties, and still waits for a name to be looked up.
void MqttLink::start_connecting() {
    attempt_s_ = steady_s();
    connection_ = std::make_shared<Connection>(session_);
    std::thread([connection = connection_, broker = broker_, keeps_session = !session_.empty()] {
        const int error = connection->dial(broker, keeps_session);
        if (error != MOSQ_ERR_SUCCESS && connection->reason.empty()) connection->reason = words_for(error);
        connection->is_dialled = true;
    }).detach();
}

void MqttLink::fail(std::string_view reason) {
    problem_ = fmt::format("{}: {}", broker_.text(), reason);
    connection_.reset();
    attempt_s_ = steady_s();
}

/// libmosquitto's own loop uses select(), which cannot take a descriptor past 1023.
void MqttLink::exchange_packets(double seconds) {
    Connection& connection = *connection_;
    int error = MOSQ_ERR_SUCCESS;
    for (int packets = 0; packets < most_packets_at_once && error == MOSQ_ERR_SUCCESS && connection.reason.empty();
         ++packets) {
        // During the TLS handshake there is always something to write, which would make this spin.
        const bool writes = mosquitto_want_write(connection.client);
        pollfd socket{mosquitto_socket(connection.client),
                      static_cast<short>(POLLIN | (writes && connection.is_accepted ? POLLOUT : 0)), 0};
        const bool is_ready = poll(&socket, 1, packets == 0 ? static_cast<int>(1000 * seconds) : 0) > 0;
        if ((socket.revents & ~POLLOUT) != 0) error = mosquitto_loop_read(connection.client, 1);
        if (error == MOSQ_ERR_SUCCESS && writes) error = mosquitto_loop_write(connection.client, 1);
        if (!is_ready) break;
    }
    if (error == MOSQ_ERR_SUCCESS) error = mosquitto_loop_misc(connection.client);
    if (error != MOSQ_ERR_SUCCESS && connection.reason.empty())
        connection.reason = error == MOSQ_ERR_NO_CONN || error == MOSQ_ERR_KEEPALIVE ? "no answer" : words_for(error);
}

MqttLink::News MqttLink::wait(double seconds) {
    if (!connection_ && steady_s() - attempt_s_ >= between_attempts_s) start_connecting();
    if (connection_ && !is_connected() && steady_s() - attempt_s_ > longest_attempt_s) fail("no answer");
    if (!connection_ || !connection_->is_dialled) {
        std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
        return {};
    }
    if (connection_->reason.empty()) exchange_packets(seconds);
    News news = std::exchange(connection_->news, {});
    if (!connection_->reason.empty()) {
        fail(std::string(connection_->reason));
    } else if (news.has_connected) {
        for (const std::string& topic : subscriptions_)
            mosquitto_subscribe(connection_->client, nullptr, topic.c_str(), 1);
    }
    return news;
}

std::optional<int> MqttLink::publish(const MqttMessage& message) {
    if (!is_connected()) return std::nullopt;
    Properties properties;
    if (!message.sender.empty()) {
        mosquitto_property_add_string_pair(&properties.list, MQTT_PROP_USER_PROPERTY, "sender", message.sender.c_str());
        mosquitto_property_add_string_pair(&properties.list, MQTT_PROP_USER_PROPERTY, "sequence",
                                           std::to_string(message.sequence).c_str());
    }
    if (message.expiry_s > 0)
        mosquitto_property_add_int32(&properties.list, MQTT_PROP_MESSAGE_EXPIRY_INTERVAL, message.expiry_s);
    const std::string_view payload =
        std::string_view(message.payload).substr(0, message.payload.find_last_not_of('\n') + 1);
    int number = 0;
    const int error =
        mosquitto_publish_v5(connection_->client, &number, message.topic.c_str(), static_cast<int>(payload.size()),
                             payload.data(), message.qos, message.is_retained, properties.list);
    if (error == MOSQ_ERR_SUCCESS) return number;
    fail(words_for(error));
    return std::nullopt;
}

bool MqttLink::is_connected() const {
    return connection_ && connection_->is_dialled && connection_->is_accepted;
}

bool MqttLink::is_backed_up() const {
    return is_connected() && mosquitto_want_write(connection_->client);
}

}  // namespace tactus
