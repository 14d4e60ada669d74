// A connection to an MQTT 5 broker that mends itself.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "device/network/broker.h"

namespace tactus {

struct MqttMessage {
    std::string topic;
    std::string payload;

    /// User properties. The sender tells one run of a bed from any other, and the sequence counts its alarm messages.
    std::string sender;
    int64_t sequence = 0;

    /// Of one that is received: the broker had stored it, and it may be old.
    bool is_retained = false;

    /// These two are for sending.
    int qos = 0;
    uint32_t expiry_s = 0;
};

/// For one thread. No call waits longer than it is told to, whatever the network does.
class MqttLink {
public:
    /// The broker drops larger messages in place of delivering them.
    static constexpr uint32_t largest_packet_bytes = 64 * 1024;

    struct News {
        bool has_connected = false;  ///< what was not confirmed before this will never be
        std::vector<MqttMessage> messages;
        std::vector<int> confirmed;  ///< the numbers that publish() gave
    };

    /// With a session, the broker keeps messages of QoS 1 for an hour while the link is down.
    MqttLink(Broker broker, std::vector<std::string> subscriptions, bool keeps_session);
    ~MqttLink();
    MqttLink(const MqttLink&) = delete;
    MqttLink& operator=(const MqttLink&) = delete;

    /// Returns as soon as something has come.
    News wait(double seconds);

    /// Empty if it is not connected.
    std::optional<int> publish(const MqttMessage& message);

    bool is_connected() const;

    /// The network takes the messages more slowly than they are published.
    bool is_backed_up() const;

    /// Why it is not connected, with the broker's address.
    const std::string& problem() const { return problem_; }

private:
    struct Connection;

    void start_connecting();
    void exchange_packets(double seconds);
    void fail(std::string_view reason);

    Broker broker_;
    std::vector<std::string> subscriptions_;
    std::string session_;
    std::shared_ptr<Connection> connection_;
    double attempt_s_ = 0;  ///< when the last one began or failed
    std::string problem_;
};

}  // namespace tactus
