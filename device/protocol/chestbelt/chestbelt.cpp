#include "device/protocol/chestbelt/chestbelt.h"

#include "device/protocol/bytes.h"
#include "device/protocol/chestbelt/message.h"
#include "device/protocol/source_spec.h"
#include "device/protocol/time_poller.h"

namespace tactus {
namespace {

using namespace chestbelt;
using namespace std::string_view_literals;

int64_t stamp_of(std::string_view message) {
    return digits_at(message, message.size() - 2, 2);
}

/// Three axes that come in one message or in three. Nothing says how often, so their rate is measured.
struct Axes {
    LazyStream stream;
    std::string_view codes;
    size_t digits;
    std::array<double, 3> counts{missing_sample, missing_sample, missing_sample};

    double count_at(std::string_view message, size_t at) const {
        return static_cast<double>(sign_extended(digits_at(message, at, digits), 6 * digits));
    }

    void take_one(std::string_view message, Host& host) {
        const size_t axis = codes.find(message[0]);
        if (axis == std::string_view::npos) return;
        counts[axis] = count_at(message, 1);
        if (axis < 2) return;
        stream.add(host, std::exchange(counts, {missing_sample, missing_sample, missing_sample}));
        stream.stamp(host, stamp_of(message));
    }

    void take_all(std::string_view message, size_t at, Host& host) {
        stream.add(host, std::array{count_at(message, at), count_at(message, at + digits),
                                    count_at(message, at + 2 * digits)});
        stream.stamp(host, stamp_of(message));
    }
};

class BeltDriver : public Driver {
public:
    explicit BeltDriver(const SourceSpec& spec) : mode_(static_cast<int>(*spec.number("mode"))) {}

    void connect(Host& host) override {
        message_.clear();
        next_stamp_.reset();
        poller_ = {};
        greet(host);
    }

    void advance(Host& host) override {
        if (host.now_s() - heard_s_ > 2) greet(host);
        if (const auto sequence = poller_.ask(host.now_s()))
            host.send(std::string{'k'} + digits(*sequence + sequence_offset, 1));
    }

    void receive(size_t /*endpoint*/, std::string_view bytes, Host& host) override {
        for (const char byte : bytes) {
            count_unparsed(1);
            const bool is_digit = byte >= digit_zero && byte < 0x60;
            if (!is_digit) {
                report_.lost_packets += !message_.empty();
                message_.clear();
            }
            if (is_code(byte) || (is_digit && !message_.empty())) message_ += byte;
            if (!message_.empty() && message_.size() == length_of(message_[0])) take(std::exchange(message_, {}), host);
        }
    }

    bool promises_waveform() const override { return true; }
    std::optional<TickScale> tick_scale() const override { return TickScale{1 / ecg_rate_hz, stamp_range}; }
    size_t held_bytes() const override { return message_.size(); }

private:
    /// Stamps of 4 ms, the belt's identity and update interval as its maker's program asks for them, and the mode.
    void greet(Host& host) {
        heard_s_ = host.now_s();
        host.send(std::string("k!r\0n\0u z!m"sv) + digits(mode_, 1));
    }

    void take(const std::string& message, Host& host) {
        count_parsed();
        const char code = message[0];
        if (code != 'k') heard_s_ = host.now_s();
        if (code == 'e' || code == 'g') take_ecg(message, host);
        if (code == 'b') report_.battery_percent = std::min(static_cast<int>(digits_at(message, 1, 2)), 100);
        if (code == 'k') {
            const int sequence = static_cast<int>(digits_at(message, 1, 1) & 0x1F) - sequence_offset;
            poller_.take_answer(sequence, digits_at(message, 4, 2), host);
        }
        if (code == 'x') {
            acceleration_.take_all(message, 1, host);
            rotation_.take_all(message, 7, host);
        }
        acceleration_.take_one(message, host);
        rotation_.take_one(message, host);
    }

    /// Only a stamp shows that samples were lost. There is no checksum, so one that is far off is taken to be damaged
    /// until the next agrees with it.
    void take_ecg(std::string_view message, Host& host) {
        if (message[0] == 'g') {
            const int64_t stamp = stamp_of(message);
            const int64_t ahead = sign_extended(stamp - next_stamp_.value_or(stamp), 12);
            const bool believed = std::abs(ahead) <= 8 || std::abs(ahead - doubted_) <= 8;
            doubted_ = believed ? 0 : ahead;
            if (believed) {
                next_stamp_ = stamp;
                ecg_.add_missing(host, ahead, lost_packet_cause);
            }
        }
        ecg_.add(host, static_cast<double>(digits_at(message, 1, 2)));
        if (!next_stamp_) return;
        if (doubted_ == 0) ecg_.stamp(host, *next_stamp_);
        next_stamp_ = (*next_stamp_ + 1) % stamp_range;
    }

    int mode_;
    std::string message_;
    LazyStream ecg_{{ecg_channel(uncalibrated_unit, ecg_rate_hz)}};
    Axes acceleration_{LazyStream(three_axes({"Acc", "g", 0, 1 / g_per_count})), "swv", 2};
    Axes rotation_{LazyStream(three_axes({"Gyro", "deg/s", 0, 1 / degrees_per_count})), "pry", 3};
    std::optional<int64_t> next_stamp_;
    int64_t doubted_ = 0;
    TimePoller poller_;
    double heard_s_ = 0;
};

class BeltEmulator : public Emulator {
public:
    BeltEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal) : Emulator(signal) {}

    void advance(double now_s) override {
        while (clock_.has(1, now_s) && !signal_.has_ended_by(clock_.next_s())) {
            const int64_t tick = clock_.taken();
            const double time_s = clock_.take();
            const std::string value = digits(converted(2048 + 500 * signal_.millivolts(0, time_s), 0, 4095, 2048), 2);
            const std::string stamp = digits(tick, 2);
            send(tick % 25 == 0 ? ('g' + value).append(stamp) : 'e' + value);
            if (tick % 5 == 0) send(motion_message(signal_.motion(time_s)) + stamp);
            if (tick % 1250 == 0) send(std::string{'b'} + digits(87, 2) + stamp);
        }
    }

    void receive(std::string_view bytes, double now_s) override {
        for (const char byte : bytes) {
            if (std::exchange(last_byte_, byte) == 'k' && byte >= digit_zero + sequence_offset) {
                send(std::string{'k', byte} + digits(static_cast<int64_t>(now_s * ecg_rate_hz), 4));
            }
        }
    }

private:
    static std::string motion_message(const Motion& motion) {
        std::string message = "x";
        for (const double g : motion.acceleration_g) message += digits(std::llround(g / g_per_count), 2);
        for (const double turn : motion.rotation_deg_per_s)
            message += digits(std::llround(turn / degrees_per_count), 3);
        return message;
    }

    SampleClock clock_{ecg_rate_hz};
    char last_byte_ = 0;
};

/// A poll with the first sequence number. Its answer starts with the same two bytes.
constexpr std::string_view first_poll = "k\"";

/// There is no checksum, so it takes a long run of messages of the right lengths, or the answer alone.
std::optional<Signature::Match> recognize(std::string_view heard) {
    constexpr int fewest_messages = 24;
    if (heard.size() >= length_of('k') && heard.substr(heard.size() - length_of('k')).starts_with(first_poll) &&
        heard.size() <= 2 * length_of('k'))
        return Signature::Match{};
    int messages = 0;
    int samples = 0;
    size_t run_start = heard.size();
    std::optional<size_t> next_start;
    for (size_t at = heard.size(); at-- > 0 && heard[at] >= digit_zero;) {
        if (!is_code(heard[at])) continue;
        if (next_start && *next_start - at != length_of(heard[at])) break;
        next_start = run_start = at;
        ++messages;
        samples += "egxswvpry"sv.find(heard[at]) != std::string_view::npos;
    }
    if (messages < fewest_messages || 2 * samples < messages) return std::nullopt;
    return Signature::Match{heard.size() - run_start};
}

}  // namespace

Protocol chestbelt_protocol() {
    return {.name = "chestbelt",
            .title = "SINTEF chest belt",
            .address = link_address,
            .settings = {choice_setting("mode", "Mode",
                                        {{"31", "Full ECG"},
                                         {"32", "Raw"},
                                         {"29", "Raw gyroscope"},
                                         {"34", "Raw accelerometer"},
                                         {"33", "Test"}}),
                         baud_setting("115200"), sync_setting(), ki_setting()},
            .signature = {recognize, {first_poll}, 4},
            .make_driver = driver_of<BeltDriver>,
            .make_emulator = emulator_of<BeltEmulator>};
}

}  // namespace tactus
