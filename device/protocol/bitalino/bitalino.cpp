#include "device/protocol/bitalino/bitalino.h"

#include <fmt/core.h>

#include <bit>

#include "core/base/input_error.h"
#include "device/protocol/bitalino/frame.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

using namespace bitalino;

constexpr double ecg_span_mv = 3;

/// One window of noise in 16 passes the CRC, and one in 16 of those has the next number.
constexpr size_t frames_to_align = 4;

constexpr int input_count = 6;

/// A bit for each input that is sampled, A1 the lowest. Throws InputError if one is given two sensors.
int inputs_of(const SourceSpec& spec) {
    int inputs = 0;
    for (const char* sensor : {"input", "ppg", "resp"}) {
        const std::optional<double> input = spec.number(sensor);
        const int bit = input ? 1 << (static_cast<int>(*input) - 1) : 0;
        if ((inputs & bit) != 0) throw InputError("{}: two sensors cannot both be on A{}", spec.address(), *input);
        inputs |= bit;
    }
    return spec.flag("all") ? (1 << input_count) - 1 : inputs;
}

std::vector<Channel> channels_of(const SourceSpec& spec) {
    std::vector<Channel> channels;
    for (int input = 1; input <= input_count; ++input) {
        if ((inputs_of(spec) >> (input - 1) & 1) == 0) continue;
        const double range = 1 << bits_of(channels.size());
        const auto add = [&](std::string name, ChannelKind kind) {
            channels.push_back({std::move(name), "%", *spec.number("rate"), range / 100, 0, kind});
        };
        if (input == spec.number("input")) {
            channels.push_back(ecg_channel("mV", *spec.number("rate"), range / ecg_span_mv, range / 2));
        } else if (input == spec.number("ppg")) {
            add("PPG", ChannelKind::pulse);
        } else if (input == spec.number("resp")) {
            add("Resp", ChannelKind::breathing);
        } else {
            add(fmt::format("A{}", input), ChannelKind::other);
        }
    }
    return channels;
}

class BitalinoDriver : public Driver {
public:
    explicit BitalinoDriver(const SourceSpec& spec)
        : stream_(channels_of(spec)),
          inputs_(stream_.channels().size()),
          size_(frame_size(inputs_)),
          // Stop in case it is running, the rate, and start with these inputs.
          greeting_{'\xFF', spec.number("rate") == 100 ? '\x83' : '\xC3', static_cast<char>(1 + 4 * inputs_of(spec))} {}

    void connect(Host& host) override {
        bytes_.clear();
        aligned_ = false;
        expected_.reset();
        unsent_ = greeting_;
        heard_s_ = host.now_s();
    }

    /// The board needs a pause between commands, and acknowledges none.
    void advance(Host& host) override {
        if (host.now_s() - heard_s_ > 3) connect(host);
        if (unsent_.empty() || std::abs(host.now_s() - sent_s_) < 0.1) return;
        sent_s_ = host.now_s();
        host.send(unsent_.substr(0, 1));
        unsent_.erase(0, 1);
    }

    /// When idle, the same byte would set the battery threshold.
    void stop_streaming(Host& host) override {
        host.send(std::string(1, aligned_ ? '\0' : '\xFF'));
        unsent_.clear();
    }

    void receive(size_t /*endpoint*/, std::string_view bytes, Host& host) override {
        for (const char byte : bytes) {
            bytes_ += byte;
            while (bytes_.size() >= (aligned_ ? 1 : frames_to_align) * size_) aligned_ ? take_frame(host) : align(host);
        }
    }

    size_t held_bytes() const override { return bytes_.size(); }

private:
    void take_frame(Host& host) {
        const std::optional<Frame> frame = read_frame(bytes_, inputs_);
        aligned_ = frame && frame->sequence == expected_;
        if (!aligned_) return;
        count_parsed();
        heard_s_ = host.now_s();
        stream_.add(host, frame->counts);
        expected_ = (frame->sequence + 1) % sequence_range;
        bytes_.erase(0, size_);
    }

    void align(Host& host) {
        const std::optional<Frame> first = read_frame(bytes_, inputs_);
        aligned_ = first.has_value();
        for (size_t i = 1; aligned_ && i < frames_to_align; ++i) {
            const auto later = read_frame(std::string_view(bytes_).substr(i * size_), inputs_);
            aligned_ = later && later->sequence == (first->sequence + static_cast<int>(i)) % sequence_range;
        }
        if (!aligned_) {
            bytes_.erase(0, 1);
            ++skipped_bytes_;
            return count_unparsed(1);
        }
        if (expected_) {
            // The numbers give the loss modulo 16; the bytes passed over say how many turns at least.
            int64_t missing = (first->sequence - *expected_ + sequence_range) % sequence_range;
            while (missing + sequence_range / 2 < static_cast<int64_t>(skipped_bytes_ / size_))
                missing += sequence_range;
            report_.lost_packets += missing;
            stream_.add_missing(host, missing, lost_packet_cause);
        }
        skipped_bytes_ = 0;
        expected_ = first->sequence;
    }

    LazyStream stream_;
    size_t inputs_;
    size_t size_;
    std::string greeting_;
    std::string unsent_;
    double sent_s_ = -1;
    double heard_s_ = 0;
    std::string bytes_;
    bool aligned_ = false;
    std::optional<int> expected_;
    size_t skipped_bytes_ = 0;
};

/// Every input carries the signal.
class BitalinoEmulator : public Emulator {
public:
    BitalinoEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal) : Emulator(signal) {}

    void receive(std::string_view commands, double now_s) override {
        for (const char byte : commands) {
            const auto command = static_cast<uint8_t>(byte);
            if (command == 0 || command == 0xFF) inputs_ = 0;
            if (inputs_ > 0 || command == 0xFF) continue;
            if (command == 7) send("BITalino_v5.2\n");
            if ((command & 0x3F) == 3) rate_hz_ = std::pow(10, command >> 6);
            if ((command & 3) == 1) {
                inputs_ = std::popcount(static_cast<unsigned>(command >> 2));
                clock_ = SampleClock(rate_hz_, now_s);
            }
        }
    }

    void advance(double now_s) override {
        while (inputs_ > 0 && clock_.has(1, now_s) && !signal_.has_ended_by(clock_.next_s())) {
            Frame frame{static_cast<int>(clock_.taken() % sequence_range)};
            const int64_t count =
                converted(1024 * (0.5 + signal_.millivolts(0, clock_.take()) / ecg_span_mv), 0, 1023, 512);
            for (size_t i = 0; i < inputs_; ++i)
                frame.counts.push_back(static_cast<double>(count >> (10 - bits_of(i))));
            send(write_frame(frame));
        }
    }

private:
    double rate_hz_ = 1000;
    size_t inputs_ = 0;
    SampleClock clock_;
};

std::optional<Signature::Match> recognize(std::string_view heard) {
    return heard.find("BITalino") == std::string_view::npos ? std::nullopt : std::optional(Signature::Match{});
}

}  // namespace

Protocol bitalino_protocol() {
    return {.name = "bitalino",
            .title = "BITalino",
            .address = link_address,
            .settings = {choice_setting("rate", "Sample rate", {{"1000", "1000 Hz"}, {"100", "100 Hz"}}),
                         {"input", "The ECG's input, A1 to A6", Setting::Kind::whole_number, 1, 6, "", "2"},
                         {"ppg", "A pulse sensor's input", Setting::Kind::whole_number, 1, 6, "", "", "none"},
                         {"resp", "A breathing belt's input", Setting::Kind::whole_number, 1, 6, "", "", "none"},
                         flag_setting("all", "The other inputs too"),
                         baud_setting("115200")},
            .advertised_as = "bitalino",

            // Stop, and give your version. It comes first, since to a BITalino every byte is a command.
            .signature = {recognize, {"\xFF", "\x07"}, 1},
            .make_driver = driver_of<BitalinoDriver>,
            .make_emulator = emulator_of<BitalinoEmulator>};
}

}  // namespace tactus
