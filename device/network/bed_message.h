// Reads and checks a message on a bed's topics. Nothing else looks at what comes from the network.
#pragma once

#include "device/network/bed_report.h"
#include "device/network/mqtt_link.h"
#include "device/network/waves.h"

namespace tactus {

struct BedMessage {
    enum class Type : uint8_t { readings, status, alarm, waveform, beat, phase, acknowledge };

    Type type = Type::readings;
    std::string bed;
    double time_s = 0;
    std::string sender;
    int64_t sequence = 0;
    bool is_retained = false;

    /// Each holds only for its type.
    BedReadings readings;
    BedStatus status;
    WardAlarm alarm;  ///< of an acknowledgement, the id alone
    Wave wave;
    std::string text;  ///< a beat's label, a phase's name, or the sender that an acknowledgement is for
};

/// Empty if the topic is no bed's. Throws InputError if the message is damaged, or names another bed than its topic.
/// Texts are cut to 200 characters and lose their control characters, and a number past all reason is absent.
std::optional<BedMessage> read_bed_message(const MqttMessage& message);

}  // namespace tactus
