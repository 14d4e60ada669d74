// All the beds on one MQTT broker, as a ward.
#pragma once

#include <thread>

#include "device/network/remote_bed.h"
#include "device/network/ward.h"

namespace tactus {

class Station : public Ward {
public:
    /// Further beds are not shown, which is an alarm.
    static constexpr size_t most_beds = 1000;

    /// Both are called on the station's own thread, and must not wait.
    struct Listener {
        std::function<void(JsonLine)> print;
        std::function<void(std::string_view)> tell;
    };

    Station(const Broker& broker, Listener listener);

    /// Nothing is heard or printed before this.
    void start();

    std::vector<WaveStore::News> read_waves(const std::string& bed, WaveCursor& cursor) override;
    void acknowledge(const BedReport& seen) override;

private:
    WardState collect() override;
    void run(const std::stop_token& stop);

    // These need `mutex_` held.
    void take(const BedMessage& message, double now_s);
    void judge(double now_s);
    void set_own_alarm(AlarmKind kind, const std::string& detail, double now_s);

    Listener listener_;
    MqttLink link_;
    double started_s_;
    double connected_s_;
    double complained_s_ = -INFINITY;

    std::mutex mutex_;
    std::map<std::string, RemoteBed> beds_;
    std::vector<WardAlarm> own_alarms_;
    double turned_away_s_ = -INFINITY;
    std::map<std::string, JsonLine> acknowledgements_;  ///< by bed
    std::vector<JsonLine> lines_;
    std::jthread thread_;
};

}  // namespace tactus
