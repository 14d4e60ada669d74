#include "device/protocol/olimex/olimex.h"

#include <fmt/core.h>

#include "device/protocol/bytes.h"
#include "device/protocol/counted_frames.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

constexpr std::string_view header = "\xA5\x5A\x02";
constexpr size_t inputs = 6;
constexpr size_t first_value_at = 4;
constexpr int64_t highest_count = 1023;
constexpr int64_t resting_count = 512;

/// The last byte holds four switches.
bool fits(std::string_view frame) {
    for (size_t i = 0; i < inputs; ++i) {
        if (big_endian_at(frame, first_value_at + 2 * i, 2) > highest_count) return false;
    }
    return frame.starts_with(header) && unsigned_at(frame, frame.size() - 1) <= 0x0F;
}

constexpr FrameLayout layout{17, 3, fits};

/// An input with no shield on it shows a ghost of its neighbour, so it is kept but not analysed.
std::vector<Channel> channels_of(const SourceSpec& spec) {
    const auto shields = static_cast<size_t>(*spec.number("leads"));
    std::vector channels(inputs, ecg_channel(uncalibrated_unit, spec.number("rate").value_or(0)));
    for (size_t i = 0; i < inputs; ++i) {
        if (shields > 1) channels[i].name += std::to_string(i + 1);
        if (i < shields) continue;
        channels[i].name = fmt::format("A{}", i);
        channels[i].stated_kind = ChannelKind::other;
    }
    return channels;
}

class OlimexDriver : public Driver {
public:
    explicit OlimexDriver(const SourceSpec& spec) : stream_(channels_of(spec)) {}

    void receive(size_t /*endpoint*/, std::string_view bytes, Host& host) override {
        count_unparsed(frames_.add(bytes, taker(host)));
    }

    void disconnect(Host& host) override { frames_.interrupt(taker(host)); }
    size_t held_bytes() const override { return frames_.held_bytes(); }

private:
    CountedFrames::Take taker(Host& host) {
        return [this, &host](std::string_view frame, int64_t lost) {
            count_parsed();
            report_.lost_packets += lost;
            stream_.add_missing(host, lost, lost_packet_cause);
            std::array<double, inputs> counts{};
            for (size_t i = 0; i < inputs; ++i)
                counts[i] = static_cast<double>(big_endian_at(frame, first_value_at + 2 * i, 2));
            stream_.add(host, counts);
        };
    }

    CountedFrames frames_{layout};
    LazyStream stream_;
};

class OlimexEmulator : public Emulator {
public:
    /// Olimex's sketch says 256 Hz, and sets a timer of 4 ms.
    OlimexEmulator(const SourceSpec& spec, EmulatedSignal& signal)
        : Emulator(signal),
          leads_(std::min(static_cast<size_t>(*spec.number("leads")), signal.channels().size())),
          clock_(spec.number("rate").value_or(250)) {}

    void advance(double now_s) override {
        // A gain of 2848 into 5 V, halved so that a tall R wave is not clipped.
        constexpr double counts_per_mv = 290;
        while (clock_.has(1, now_s) && !signal_.has_ended_by(clock_.next_s())) {
            std::string frame = std::string(header) + static_cast<char>(clock_.taken());
            const double time_s = clock_.take();
            for (size_t i = 0; i < inputs; ++i) {
                const double count = resting_count + (i < leads_ ? counts_per_mv * signal_.millivolts(i, time_s) : 0);
                frame += big_endian(converted(count, 0, highest_count, resting_count), 2);
            }
            send(frame + '\x01');
        }
    }

private:
    size_t leads_;
    SampleClock clock_;
};

}  // namespace

Protocol olimex_protocol() {
    return {.name = "olimex",
            .title = "Olimex EKG-EMG (OpenEEG P2)",
            .address = link_address,
            .settings = {baud_setting("57600"),
                         {"rate", "Sample rate", Setting::Kind::number, 1, 10000, "Hz", "", "measured"},
                         {"leads", "Shields, from A0 on", Setting::Kind::whole_number, 1, inputs, "", "1"}},
            .signature = {[](std::string_view heard) { return layout.recognize(heard); }},
            .make_driver = driver_of<OlimexDriver>,
            .make_emulator = emulator_of<OlimexEmulator>};
}

}  // namespace tactus
