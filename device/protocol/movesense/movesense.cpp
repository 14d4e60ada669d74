#include "device/protocol/movesense/movesense.h"

#include <fmt/core.h>

#include <map>

#include "core/base/text.h"
#include "device/protocol/bytes.h"
#include "device/protocol/reported_beats.h"
#include "device/protocol/source_spec.h"
#include "device/protocol/stamped_stream.h"

namespace tactus {
namespace {

enum Command : char { subscribe = 1, unsubscribe = 2 };
enum Kind : char { reply = 1, data = 2, more_data = 3 };

constexpr size_t stamp_size = 4;
constexpr size_t longest_part = 150;
constexpr size_t longest_body = 1024;
constexpr double wrap_s = 4294967.296;
constexpr double counts_per_mv = 1000 / 0.381469726563;

std::vector<Channel> motion_channels(size_t sensors, double rate_hz) {
    const std::array<Channel, 3> models{{{"Acc", "m/s2", rate_hz}, {"Gyro", "deg/s", rate_hz}, {"Mag", "uT", rate_hz}}};
    std::vector<Channel> channels;
    for (size_t i = 0; i < sensors; ++i) std::ranges::copy(three_axes(models[i]), std::back_inserter(channels));
    return channels;
}

class MovesenseDriver : public Driver {
public:
    explicit MovesenseDriver(const SourceSpec& spec)
        : ecg_width_(spec.flag("microvolts") ? 2 : 4),
          sensors_(spec.value("imu") == "imu9"   ? 3
                   : spec.value("imu") == "imu6" ? 2
                                                 : 1),
          ecg_({ecg_channel("mV", *spec.number("rate"), ecg_width_ == 2 ? 1000 : counts_per_mv)}, first, wrap_s),
          motion_(motion_channels(sensors_, *spec.number("imu_rate")), first, wrap_s) {
        paths_[ecg] = "/Meas/ECG/" + spec.value("rate") + (ecg_width_ == 2 ? "/mV" : "");
        const std::string_view resource = std::array{"Acc", "IMU6", "IMU9"}[sensors_ - 1];
        if (spec.value("imu") != "off") paths_[motion] = fmt::format("/Meas/{}/{}", resource, spec.value("imu_rate"));
        if (spec.flag("hr")) paths_[heart_rate] = "/Meas/HR";
    }

    void connect(Host& host) override {
        beats_.restart();
        body_.clear();
        unsent_ = paths_;
        subscribe_next(host);
    }

    void disconnect(Host& host) override {
        ecg_.interrupt(host, report_);
        motion_.interrupt(host, report_);
    }

    /// Old firmware does not answer a subscription, and new firmware locks up under more than two at once.
    void advance(Host& host) override {
        if (host.now_s() - sent_s_ > 0.3) subscribe_next(host);
    }

    void stop_streaming(Host& host) override {
        unsent_.clear();
        for (const auto& [reference, path] : paths_) host.send(std::string{unsubscribe, reference});
    }

    void receive(size_t /*endpoint*/, std::string_view packet, Host& host) override {
        if (packet.size() < 4 || !paths_.contains(packet[1])) return count_unparsed(packet.size());
        const std::string_view part = packet.substr(2);
        if (packet[0] == reply) return take_status(unsigned_at(part, 0, 2), paths_[packet[1]]);
        if (packet[0] == data) body_.clear();
        const bool follows = packet[0] == more_data && !body_.empty() && packet[1] == body_reference_;
        if ((packet[0] != data && !follows) || body_.size() > longest_body) return count_unparsed(packet.size());
        body_ += part;
        body_reference_ = packet[1];

        // No whole body has the length at which the firmware splits one.
        if (part.size() != longest_part) take_body(packet[1], std::exchange(body_, {}), host);
    }

    bool promises_waveform() const override { return true; }
    std::optional<TickScale> tick_scale() const override { return StampedStream::scale(wrap_s); }
    size_t held_bytes() const override { return body_.size(); }

private:
    enum Reference : char { ecg = 1, motion = 2, heart_rate = 3 };
    static constexpr auto first = StampedStream::Stamp::of_first_sample;

    void subscribe_next(Host& host) {
        if (unsent_.empty()) return;
        sent_s_ = host.now_s();
        const auto next = unsent_.extract(unsent_.begin());
        host.send(std::string{subscribe, next.key()} + next.mapped());
    }

    void take_status(uint64_t status, const std::string& path) {
        if (status < 300) return;
        report_.condition = Condition::refused;
        report_.refusal = fmt::format("the sensor does not give {} (status {})", path, status);
    }

    void take_body(char reference, std::string_view body, Host& host) {
        const size_t frame_size = reference == ecg ? ecg_width_ : reference == motion ? 12 * sensors_ : 2;
        if (body.size() <= stamp_size || (body.size() - stamp_size) % frame_size != 0)
            return count_unparsed(body.size());
        count_parsed();
        const size_t samples = (body.size() - stamp_size) / frame_size;
        std::vector<double> values;
        for (size_t i = 0; i < samples; ++i) {
            if (reference == ecg) values.push_back(signed_at(body, stamp_size + i * frame_size, frame_size));
            if (reference == heart_rate)
                values.push_back(static_cast<double>(unsigned_at(body, stamp_size + 2 * i, 2)));

            // All of one sensor's samples come before the next sensor's.
            for (size_t axis = 0; reference == motion && axis < 3 * sensors_; ++axis) {
                values.push_back(finite(float_at(body, stamp_size + 12 * (axis / 3 * samples + i) + 4 * (axis % 3))));
            }
        }
        if (reference == heart_rate) return beats_.add(host, finite(float_at(body, 0)), values);
        (reference == ecg ? ecg_ : motion_)
            .add(host, 1e-3 * static_cast<double>(unsigned_at(body, 0, 4)), values, report_);
    }

    static double finite(double value) { return std::abs(value) < 1e6 ? value : missing_sample; }

    size_t ecg_width_;
    size_t sensors_;
    StampedStream ecg_;
    StampedStream motion_;
    ReportedBeats beats_{1};
    std::map<char, std::string> paths_;
    std::map<char, std::string> unsent_;
    double sent_s_ = 0;
    std::string body_;
    char body_reference_ = 0;
};

class MovesenseEmulator : public Emulator {
public:
    MovesenseEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal) : Emulator(signal), counter_(signal) {}

    void receive(std::string_view command, double now_s) override {
        if (command.size() < 2) return;
        subscriptions_.erase(command[1]);
        const auto words = split_words(command.substr(2), std::string_view("/\0", 2));
        const std::string resource(words.size() >= 2 ? words[1] : "");
        const double rate_hz = resource == "HR" ? 1 : words.size() >= 3 ? parse_number(words[2]).value_or(0) : 0;
        const bool known =
            (resource == "ECG" || resource == "HR" || sensors_of(resource) > 0) && rate_hz >= 1 && rate_hz <= 1666;
        if (command[0] == subscribe && known)
            subscriptions_[command[1]] = {resource, words.size() > 3, SampleClock(rate_hz, now_s)};
        send(std::string{reply, command[1]} + little_endian(known || command[0] == unsubscribe ? 200 : 404, 2));
    }

    void advance(double now_s) override {
        for (auto& [reference, subscription] : subscriptions_) {
            const int samples = subscription.resource == "ECG" ? 16 : subscription.resource == "HR" ? 1 : 8;
            while (subscription.clock.has(samples, now_s) && !signal_.has_ended_by(now_s)) {
                const std::string body = body_of(subscription, samples);
                for (size_t at = 0; at < body.size(); at += longest_part) {
                    send(std::string{at == 0 ? data : more_data, reference} + body.substr(at, longest_part));
                }
            }
        }
    }

private:
    struct Subscription {
        std::string resource;
        bool microvolts = false;
        SampleClock clock;
    };

    static size_t sensors_of(std::string_view resource) {
        return resource == "Acc" ? 1 : resource == "IMU6" ? 2 : resource == "IMU9" ? 3 : 0;
    }

    std::string body_of(Subscription& subscription, int samples) {
        if (subscription.resource == "HR") {
            const auto [bpm, rr_s] = counter_.count_until(subscription.clock.take());
            std::string body = little_endian_float(bpm.value_or(0));
            for (const double rr : rr_s) body += little_endian(std::llround(1000 * rr), 2);
            return rr_s.empty() ? "" : body;
        }
        std::array<std::string, 3> parts{little_endian(std::llround(1000 * subscription.clock.next_s()), stamp_size)};
        for (int i = 0; i < samples; ++i) {
            const double time_s = subscription.clock.take();
            if (subscription.resource == "ECG") {
                const double mv = signal_.millivolts(0, time_s);
                parts[0] += subscription.microvolts ? little_endian(converted(1000 * mv, -32768, 32767), 2)
                                                    : little_endian(converted(counts_per_mv * mv, -131072, 131071), 4);
            }
            const Motion motion = signal_.motion(time_s);
            const std::array<std::array<double, 3>, 3> readings{
                motion.acceleration_g, motion.rotation_deg_per_s, {20, 0, -44}};
            for (size_t sensor = 0; sensor < sensors_of(subscription.resource); ++sensor) {
                for (const double value : readings[sensor])
                    parts[sensor] += little_endian_float(sensor == 0 ? 9.80665 * value : value);
            }
        }
        return parts[0] + parts[1] + parts[2];
    }

    std::map<char, Subscription> subscriptions_;
    EmulatedBeatCounter counter_;
};

}  // namespace

Protocol movesense_protocol() {
    return {.name = "movesense",
            .title = "Movesense",
            .address = link_address,
            .settings = {choice_setting("rate", "ECG rate",
                                        {{"250", "250 Hz"},
                                         {"125", "125 Hz"},
                                         {"128", "128 Hz"},
                                         {"200", "200 Hz"},
                                         {"256", "256 Hz"},
                                         {"500", "500 Hz"},
                                         {"512", "512 Hz"}}),
                         flag_setting("microvolts", "Shorter packets (firmware 2.3)"),
                         choice_setting("imu", "Motion",
                                        {{"imu6", "Acceleration and gyroscope"},
                                         {"acc", "Acceleration"},
                                         {"imu9", "With the magnetometer"},
                                         {"off", "Off"}}),
                         choice_setting("imu_rate", "Motion rate",
                                        {{"52", "52 Hz"},
                                         {"13", "13 Hz"},
                                         {"26", "26 Hz"},
                                         {"104", "104 Hz"},
                                         {"208", "208 Hz"},
                                         {"416", "416 Hz"}}),
                         flag_setting("hr", "The sensor's own RR values")},
            .gatt = Gatt{"34802252-7185-4d5d-b431-630e7050e8f0",
                         {"34800002-7185-4d5d-b431-630e7050e8f0"},
                         "34800001-7185-4d5d-b431-630e7050e8f0"},
            .advertised_as = "movesense",
            .make_driver = driver_of<MovesenseDriver>,
            .make_emulator = emulator_of<MovesenseEmulator>};
}

}  // namespace tactus
