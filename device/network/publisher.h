// Sends a bed's readings, alarms and traces to an MQTT broker.
#pragma once

#include "device/bed/bed.h"
#include "device/network/alarm_outbox.h"
#include "device/network/bed_json.h"
#include "device/network/bed_message.h"

namespace tactus {

/// A view of the bed, with a thread of its own. The bed gets an alarm if the broker is lost or another bed has its
/// name.
class Publisher {
public:
    struct Choice {
        bool shows_subject = false;
        bool allows_acknowledging = false;
    };

    /// The bed must outlive it. `tell` is called on the publisher's thread, when a problem begins or ends.
    Publisher(Bed& bed, std::string bed_name, const Broker& broker, Choice choice,
              std::function<void(std::string_view)> tell);

    /// The destructor waits up to a second for the last messages. This lets several do that at once.
    void begin_closing() { thread_.request_stop(); }

private:
    void run(const std::stop_token& stop);
    void follow_bed();
    void follow_link();
    void take(const BedMessage& message);
    void send_alarms();
    void send_status(bool is_due, bool is_closed = false);
    void send_waves();
    void judge_link();
    void close();
    void queue(const JsonLine& alarm, bool is_running, uint32_t expiry_s);
    void send(const JsonLine& line, bool is_retained = false);

    Bed& bed_;
    std::string name_;
    Choice choice_;
    std::function<void(std::string_view)> tell_;
    std::string sender_;
    std::string broker_text_;
    MqttLink link_;
    std::shared_ptr<Subscription> subscription_;
    SharedSnapshot now_;
    AlarmOutbox outbox_;
    WavePicker picker_;
    WaveStore waves_;
    WaveCursor sent_waves_;
    double waves_sent_s_ = 0;
    std::optional<BedStatus> sent_status_;
    double status_sent_s_ = 0;
    double connected_s_ = 0;
    double holds_alarms_until_s_ = 0;
    double echo_s_;  ///< when the broker last passed this bed's own status back
    double twin_s_ = -INFINITY;
    std::map<std::string, WardAlarm> left_over_;  ///< what the broker holds as running from other senders, by kind
    std::string told_;
    std::jthread thread_;
};

}  // namespace tactus
