#include "device/protocol/polar/polar.h"

#include "device/protocol/bytes.h"
#include "device/protocol/polar/pmd.h"
#include "device/protocol/source_spec.h"
#include "device/protocol/stamped_stream.h"

namespace tactus {
namespace {

using namespace polar;

constexpr double day_s = 86400;
constexpr size_t already_so = 6;

class PolarDriver : public Driver {
public:
    explicit PolarDriver(const SourceSpec& spec)
        : motion_rate_hz_(static_cast<int>(spec.number("acceleration").value_or(0))),
          range_g_(static_cast<int>(*spec.number("range"))),
          motion_(three_axes({"Acc", "g", static_cast<double>(motion_rate_hz_), 1000}), last, day_s) {}

    void connect(Host& host) override {
        was_stopped_ = false;
        commands_ = {start_command(ecg, {{rate, static_cast<int>(h10_rate_hz)}, {resolution, 14}})};
        if (motion_rate_hz_ > 0) {
            commands_.push_back(
                start_command(acceleration, {{rate, motion_rate_hz_}, {resolution, 16}, {range, range_g_}}));
        }
        send_next(host);
    }

    void disconnect(Host& host) override {
        ecg_.interrupt(host, report_);
        motion_.interrupt(host, report_);
    }

    void advance(Host& host) override {
        if (host.now_s() - sent_s_ > 3) send_next(host);
    }

    /// Without this the sensor stays on until its battery is empty.
    void stop_streaming(Host& host) override {
        commands_.clear();
        host.send(std::string{stop, ecg});
        if (motion_rate_hz_ > 0) host.send(std::string{stop, acceleration});
    }

    void receive(size_t endpoint, std::string_view packet, Host& host) override {
        if (endpoint == control) return take_reply(packet, host);
        const std::optional<DataFrame> frame = read_data_frame(packet);
        if (!frame || (frame->measurement == acceleration && motion_rate_hz_ == 0))
            return count_unparsed(packet.size());
        count_parsed();
        (frame->measurement == ecg ? ecg_ : motion_).add(host, frame->last_sample_s, frame->values, report_);
    }

    bool promises_waveform() const override { return true; }
    std::optional<TickScale> tick_scale() const override { return StampedStream::scale(day_s); }

private:
    static constexpr auto last = StampedStream::Stamp::of_last_sample;

    /// The sensor takes one command at a time.
    void send_next(Host& host) {
        sent_s_ = host.now_s();
        if (!commands_.empty()) host.send(commands_.front());
    }

    void take_reply(std::string_view reply, Host& host) {
        if (commands_.empty() || reply.size() < 4 || reply[0] != reply_mark ||
            !commands_.front().starts_with(reply.substr(1, 2)))
            return;
        const size_t status = unsigned_at(reply, 3);
        if (status != 0 && status != already_so) {
            report_.condition = Condition::refused;
            report_.refusal = "the sensor will not start: " + status_text(status);
            return commands_.clear();
        }
        const char measurement = reply[2];
        const bool is_stop = reply[1] == stop;
        if (is_stop) (measurement == ecg ? ecg_ : motion_).restart(host, report_);

        // After a lost link the sensor may still be measuring, and sends nothing until it is stopped and started.
        if (!is_stop && status == already_so && !was_stopped_) {
            commands_.insert(commands_.begin(), std::string{stop, measurement});
        } else {
            commands_.erase(commands_.begin());
        }
        was_stopped_ = is_stop;
        send_next(host);
    }

    int motion_rate_hz_;
    int range_g_;
    StampedStream ecg_{{ecg_channel("mV", h10_rate_hz, 1000)}, last, day_s};
    StampedStream motion_;
    std::vector<std::string> commands_;
    double sent_s_ = 0;
    bool was_stopped_ = false;  ///< by the last command
};

class PolarEmulator : public Emulator {
public:
    PolarEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal) : Emulator(signal) {}

    void receive(std::string_view command, double now_s) override {
        if (command.size() < 2) return;
        const bool starts = command[0] == start && command.size() >= 6;
        const auto rate_hz = static_cast<double>(starts ? unsigned_at(command, 4, 2) : 0);
        Measuring& measuring = command[1] == ecg ? ecg_ : motion_;
        const bool is_known = command[1] == ecg || command[1] == acceleration;
        const size_t status = !is_known ? 3 : rate_hz > 200 ? 8 : starts == measuring.is_on ? already_so : 0;
        if (status == 0) measuring = {starts, SampleClock(rate_hz, now_s)};
        send({reply_mark, command[0], command[1], static_cast<char>(status), 0}, control);
    }

    /// It goes on measuring, for a host that has gone.
    void lose_link() override { ecg_.clock = motion_.clock = SampleClock(); }

    void advance(double now_s) override {
        send_frames(ecg_.clock, 73, now_s, {ecg, 0}, [&](double time_s) {
            return little_endian(converted(1000 * signal_.millivolts(0, time_s), -20000, 20000), 3);
        });
        send_frames(motion_.clock, 36, now_s, {acceleration, 1}, [&](double time_s) {
            std::string axes;
            for (const double g : signal_.motion(time_s).acceleration_g)
                axes += little_endian(std::llround(1000 * g), 2);
            return axes;
        });
    }

private:
    struct Measuring {
        bool is_on = false;
        SampleClock clock;
    };

    void send_frames(SampleClock& clock, int samples, double now_s, std::pair<char, char> kind, const auto& sample_at) {
        // An H10 wakes up thinking that it is the start of 2019.
        constexpr int64_t waking_ns = 599'616'000'000'000'000;
        while (clock.has(samples, now_s) && !signal_.has_ended_by(now_s)) {
            std::string body;
            double time_s = 0;
            for (int i = 0; i < samples; ++i) body += sample_at(time_s = clock.take());
            send(kind.first + little_endian(waking_ns + std::llround(time_s * 1e9), 8) + kind.second + body, data);
        }
    }

    Measuring ecg_;
    Measuring motion_;
};

}  // namespace

Protocol polar_protocol() {
    constexpr std::string_view control_point = "fb005c81-02e7-f387-1cad-8acd2d8df0c8";
    return {.name = "polar",
            .title = "Polar H10",
            .address = link_address,
            .settings = {choice_setting(
                             "acceleration", "Acceleration",
                             {{"50", "50 Hz"}, {"25", "25 Hz"}, {"100", "100 Hz"}, {"200", "200 Hz"}, {"off", "Off"}}),
                         choice_setting("range", "Range", {{"8", "8 g"}, {"4", "4 g"}, {"2", "2 g"}})},
            .gatt = Gatt{"fb005c80-02e7-f387-1cad-8acd2d8df0c8",
                         {"fb005c82-02e7-f387-1cad-8acd2d8df0c8", control_point},
                         control_point},
            .advertised_as = "polar h10",

            // Its first frame has been reported to come half a minute late.
            .patience_s = 40,
            .make_driver = driver_of<PolarDriver>,
            .make_emulator = emulator_of<PolarEmulator>};
}

}  // namespace tactus
