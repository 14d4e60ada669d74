#include "device/protocol/node/node.h"

#include <fmt/core.h>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/sync/regulator.h"
#include "device/protocol/bytes.h"
#include "device/protocol/node/ad8232_node/tactus_node.h"
#include "device/protocol/node/sample_frames.h"
#include "device/protocol/source_spec.h"
#include "device/protocol/time_poller.h"

namespace tactus {
namespace {

namespace wire = tactus_node;

/// A board that resets when its port opens misses the first greeting, and one that restarts waits for another.
constexpr double greet_again_s = 1;

/// A larger jump in the numbering is a restart, not a loss.
constexpr double longest_loss_s = 60;

std::string_view as_text(const uint8_t* bytes, size_t count) {
    return {reinterpret_cast<const char*>(bytes), count};
}

uint32_t microseconds(double time_s) {
    return static_cast<uint32_t>(std::llround(time_s * 1e6));
}

/// A recent time of the host's, from its low 32 bits.
double unwrapped_s(uint32_t host_us, const Host& host) {
    const double now_s = host.now_s();
    return now_s + 1e-6 * static_cast<int32_t>(host_us - microseconds(now_s));
}

void send(Host& host, wire::Frame frame) {
    host.send(as_text(frame.bytes(), frame.seal()));
}

class NodeDriver : public Driver {
public:
    explicit NodeDriver(const SourceSpec& spec)
        : wanted_rate_hz_(spec.number("rate")),
          wanted_channels_(static_cast<size_t>(spec.number("channels").value_or(0))),
          bits_(static_cast<int>(*spec.number("bits"))),
          silent_s_(silent_after_opening_s(spec)) {
        if (spec.value("master") == "node")
            divisor_ = Regulator::divisor_for(spec.number("ki").value_or(Regulator::usual_ki));
    }

    void connect(Host& host) override {
        reader_ = {};
        arriving_.clear();
        poller_ = {};
        exchanged_s_.reset();
        next_sample_.reset();
        has_greeted_ = false;
        if (report_.condition != Condition::refused) report_.condition = Condition::starting;
        if (host.now_s() >= silent_s_) greet(host);
    }

    void advance(Host& host) override {
        if (host.now_s() < silent_s_) return;
        if (!has_greeted_) greet(host);
        const double spacing_s = described_ ? 1 / stream_.channels()[0].rate_hz : 0;
        if (host.now_s() - heard_s_ > greet_again_s + spacing_s) greet(host);

        // Firmware that does not run the master is polled after all.
        if (exchanged_s_ && host.now_s() - *exchanged_s_ < 2) return;
        if (const auto sequence = poller_.ask(host.now_s())) send(host, wire::Frame(wire::poll).add(*sequence, 1));
    }

    void stop_streaming(Host& host) override {
        if (has_greeted_) send(host, wire::Frame(wire::stop));
    }

    void receive(size_t /*endpoint*/, std::string_view bytes, Host& host) override {
        // A USB bridge may hand over frames from before the reset.
        if (host.now_s() < silent_s_) return;
        for (const char byte : bytes) {
            count_unparsed(1);
            reader_.add(static_cast<uint8_t>(byte));
            while (reader_.next()) take(reader_.type(), as_text(reader_.payload(), reader_.payload_size()), host);
        }
    }

    std::optional<TickScale> tick_scale() const override { return TickScale{1e-6, int64_t{1} << 32}; }
    size_t held_bytes() const override { return reader_.held(); }

private:
    void greet(Host& host) {
        has_greeted_ = true;
        if (report_.condition == Condition::starting) report_.condition = Condition::fine;
        heard_s_ = host.now_s();
        if (wanted_rate_hz_) send(host, wire::Frame(wire::set_rate).add(static_cast<uint32_t>(*wanted_rate_hz_), 2));
        send(host, wire::Frame(wire::set_format).add(wanted_channels_, 1).add(bits_, 1));
        send(host, wire::Frame(wire::ask_description));
    }

    void take(uint8_t type, std::string_view payload, Host& host) {
        if (report_.condition != Condition::refused) count_parsed(report_.condition == Condition::lead_off);
        if (type == wire::description && payload.size() >= 12) take_description(payload, host);
        const bool is_packed = type == wire::packed_samples || type == wire::timed_packed_samples;
        const bool is_timed = type == wire::timed_samples || type == wire::timed_packed_samples;
        if (type == wire::samples || is_packed || is_timed) take_samples(payload, is_packed, is_timed, host);
        if (type == wire::ask_time && payload.size() == 1) {
            send(host, wire::Frame(wire::host_time).add(reader_.payload()[0], 1).add(microseconds(host.now_s()), 4));
        }
        if (type == wire::exchange && payload.size() >= 12) take_exchange(host);
        if (type == wire::battery && !payload.empty())
            report_.battery_percent = std::min<int>(reader_.payload()[0], 100);
        if (type == wire::poll_answer && payload.size() >= 5) {
            poller_.take_answer(reader_.payload()[0], reader_.number(1, 4), host);
        }
    }

    /// The node's poll of the host, turned into the host's poll that says the same.
    void take_exchange(Host& host) {
        exchanged_s_ = host.now_s();
        const uint32_t half_trip_us = (reader_.number(8, 4) - reader_.number(0, 4)) / 2;
        const double answered_s = unwrapped_s(reader_.number(4, 4), host);
        host.polled(
            {answered_s - 1e-6 * half_trip_us, reader_.number(0, 4) + half_trip_us, answered_s + 1e-6 * half_trip_us});
    }

    void take_description(std::string_view payload, Host& host) {
        const size_t index = unsigned_at(payload, 0);
        const size_t count = unsigned_at(payload, 1);
        const auto texts = split_words(payload.substr(10), std::string_view("\0", 1));
        Channel channel{.rate_hz = static_cast<double>(unsigned_at(payload, 2, 2)),
                        .counts_per_unit = float_at(payload, 4),
                        .zero_count = signed_at(payload, 8, 2)};
        const bool sound = index < count && count <= wire::most_channels && texts.size() >= 2 && channel.rate_hz > 0 &&
                           std::isnormal(channel.counts_per_unit);
        if (!sound) return;
        channel.name = to_utf8(std::string(texts[0]));
        channel.unit = to_utf8(std::string(texts[1]));

        // On a bad link the description may take several askings to be whole.
        arriving_.resize(count);
        arriving_[index] = channel;
        if (std::ranges::count(arriving_, channel.rate_hz, &Channel::rate_hz) < std::ssize(arriving_)) return;
        const std::vector<Channel> listed = std::exchange(arriving_, {});

        if (wanted_rate_hz_ && *wanted_rate_hz_ != channel.rate_hz) {
            return refuse(fmt::format("the node cannot sample at {} Hz", *wanted_rate_hz_));
        }
        if (wanted_channels_ > 0 && wanted_channels_ != count)
            return refuse(fmt::format("the node has {} channels, not {}", count, wanted_channels_));
        if (has_streamed_) {
            if (listed != stream_.channels()) return refuse("the node's channels have changed; connect to it anew");
        } else {
            stream_ = LazyStream(listed);
        }
        described_ = true;
        heard_s_ = host.now_s();
        send(host, wire::Frame(wire::be_master).add(divisor_, 1));
        send(host, wire::Frame(wire::start));
    }

    void refuse(std::string reason) {
        described_ = false;
        report_.condition = Condition::refused;
        report_.refusal = std::move(reason);
    }

    void take_samples(std::string_view payload, bool is_packed, bool is_timed, Host& host) {
        const size_t header_size = is_timed ? wire::timed_samples_header_size : wire::samples_header_size;
        if (!described_ || payload.size() <= header_size) return;
        const size_t width = stream_.channels().size();
        const std::vector<double> counts =
            (is_packed ? packed_counts : plain_counts)(payload.substr(header_size), width);
        if (counts.empty()) return;
        heard_s_ = host.now_s();
        const uint32_t first = reader_.number(0, 4);
        if (const uint32_t skipped = first - next_sample_.value_or(first); skipped > 0) {
            ++report_.lost_packets;
            const bool restarted = skipped > longest_loss_s * stream_.channels()[0].rate_hz;
            stream_.add_missing(host, restarted ? 1 : skipped, lost_packet_cause);
        }
        next_sample_ = first;
        for (size_t at = 0; at < counts.size(); at += width, ++*next_sample_) {
            const std::span frame = std::span(counts).subspan(at, width);
            const bool all_off = std::ranges::all_of(frame, [](double count) { return std::isnan(count); });
            count_parsed(all_off);
            has_streamed_ |= !all_off;
            all_off ? stream_.add_missing(host, 1, lead_off_cause) : stream_.add(host, frame);
            if (at > 0) continue;
            stream_.stamp(host, reader_.number(4, 4),
                          is_timed ? std::optional(unwrapped_s(reader_.number(8, 4), host)) : std::nullopt);
        }
    }

    std::optional<double> wanted_rate_hz_;
    size_t wanted_channels_;  ///< 0 for all
    int bits_;
    double silent_s_;
    bool has_greeted_ = false;
    int divisor_ = 0;  ///< of the master at the node
    std::optional<double> exchanged_s_;
    wire::FrameReader reader_;
    std::vector<Channel> arriving_;
    LazyStream stream_;
    bool described_ = false;
    bool has_streamed_ = false;
    std::optional<uint32_t> next_sample_;
    TimePoller poller_;
    double heard_s_ = 0;
};

/// Runs the firmware's own code: up to ten of the signal's channels, and motion.
class NodeEmulator : public Emulator {
public:
    NodeEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal)
        : Emulator(signal),
          channels_(channels_for(signal)),
          node_(channels_.data(), channels_.size(), converted(signal.channels()[0].rate_hz, 1, 2000), 2000, write,
                this) {}

    void receive(std::string_view bytes, double now_s) override {
        for (const char byte : bytes) node_.receive(static_cast<uint8_t>(byte), microseconds(now_s));
    }

    void advance(double now_s) override {
        while (node_.sample_is_due(microseconds(now_s))) {
            const double time_s = std::max(0.0, now_s - 1e-6 * (microseconds(now_s) - node_.due_us()));
            if (signal_.has_ended_by(time_s)) break;
            std::array<int16_t, wire::most_channels> counts{};
            const Motion motion = signal_.motion(time_s);
            const size_t leads = channels_.size() - motion_channels.size();
            for (size_t i = 0; i < channels_.size(); ++i) {
                const double value = i < leads       ? signal_.millivolts(i, time_s)
                                     : i < leads + 3 ? motion.acceleration_g[i - leads]
                                                     : motion.rotation_deg_per_s[i - leads - 3];
                counts[i] = static_cast<int16_t>(
                    converted(value * channels_[i].counts_per_unit, -32767, 32767, wire::lead_off));
            }
            node_.add_sample(counts.data());
        }
        node_.keep_time(microseconds(now_s));
        for (; battery_.has(1, now_s); battery_.take()) node_.report_battery(87);
    }

private:
    static constexpr std::array<wire::ChannelInfo, 6> motion_channels{{{"Acc X", "g", 4096, 0},
                                                                       {"Acc Y", "g", 4096, 0},
                                                                       {"Acc Z", "g", 4096, 0},
                                                                       {"Gyro X", "deg/s", 32, 0},
                                                                       {"Gyro Y", "deg/s", 32, 0},
                                                                       {"Gyro Z", "deg/s", 32, 0}}};

    static std::vector<wire::ChannelInfo> channels_for(const EmulatedSignal& signal) {
        std::vector<wire::ChannelInfo> channels;
        for (const Channel& channel : signal.channels()) {
            if (channels.size() + motion_channels.size() < wire::most_channels)
                channels.push_back({channel.name.c_str(), "mV", 1000, 0});
        }
        channels.insert(channels.end(), motion_channels.begin(), motion_channels.end());
        return channels;
    }

    static void write(const uint8_t* bytes, uint8_t count, void* self) {
        static_cast<NodeEmulator*>(self)->send(std::string(as_text(bytes, count)));
    }

    std::vector<wire::ChannelInfo> channels_;
    wire::Node node_;
    SampleClock battery_{0.2};
};

/// Noise passes the CRC about once in 30 megabytes, and then seldom with a type that a node sends.
std::optional<Signature::Match> recognize(std::string_view heard) {
    constexpr std::array<uint8_t, 5> from_node{wire::description, wire::samples, wire::timed_samples,
                                               wire::packed_samples, wire::timed_packed_samples};
    wire::FrameReader reader;
    for (const char byte : heard) {
        for (reader.add(static_cast<uint8_t>(byte)); reader.next();) {
            if (std::ranges::count(from_node, reader.type()) > 0) return Signature::Match{};
        }
    }
    return std::nullopt;
}

std::string_view description_request() {
    static wire::Frame frame(wire::ask_description);
    static const std::string_view bytes = as_text(frame.bytes(), frame.seal());
    return bytes;
}

}  // namespace

SourceSpec with_link_choice(SourceSpec node, int channels, int rate_hz, int bits) {
    if (node.protocol().name != "node")
        throw InputError("{}: only a Tactus node can be told its rate and bits", node.device());
    node.set("channels", std::to_string(channels));
    node.set("rate", std::to_string(rate_hz));
    node.set("bits", std::to_string(bits));
    return node;
}

Protocol node_protocol() {
    return {.name = "node",
            .title = "Tactus node",
            .address = link_address,
            .settings = {baud_setting("115200"),
                         {"rate", "Sample rate", Setting::Kind::whole_number, 1, 20000, "Hz", "", "the node's own"},
                         {"channels", "Channels to send", Setting::Kind::whole_number, 1, wire::most_channels, "", "",
                          "all"},
                         choice_setting("bits", "Bits a sample", {{"16", "16"}, {"8", "8"}, {"7", "7"}, {"6", "6"}}),
                         sync_setting(),
                         ki_setting(),
                         choice_setting("master", "Clock master",
                                        {{"hub", "This computer"}, {"node", "The node's regulator"}}),
                         wait_setting()},
            .advertised_as = "tactus",

            // A BITalino would take these bytes for commands.
            .signature = {recognize, {description_request()}, 3, true},
            .make_driver = driver_of<NodeDriver>,
            .make_emulator = emulator_of<NodeEmulator>};
}

}  // namespace tactus
