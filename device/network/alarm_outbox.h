// Holds a bed's alarm messages until the broker has confirmed them.
#pragma once

#include <deque>
#include <map>

#include "device/network/mqtt_link.h"

namespace tactus {

class AlarmOutbox {
public:
    /// Days of a restless night. Beyond it the oldest go, but never the last of a kind.
    static constexpr size_t most_waiting = 10'000;

    /// It is numbered here.
    void add(MqttMessage message, bool is_running);

    /// The last message on that topic once more. False if there has been none.
    bool repeat(const std::string& topic);

    /// For a new connection. The broker may have lost what it had retained, so the running alarms go again too.
    void start_over();

    void send(MqttLink& link);
    void confirm(int number);

    bool is_empty() const { return waiting_.empty(); }
    int64_t sequence() const { return sequence_; }

private:
    struct Waiting {
        MqttMessage message;
        std::optional<int> number;  ///< while it is on its way
    };

    struct Latest {
        MqttMessage message;
        bool is_running = false;
    };

    std::deque<Waiting> waiting_;
    std::map<std::string, Latest> latest_;
    int64_t sequence_ = 0;
};

}  // namespace tactus
