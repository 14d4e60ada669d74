#include "device/protocol/pic6116/pic6116.h"

#include <fmt/core.h>

#include "device/protocol/bytes.h"
#include "device/protocol/pic6116/binary_decoder.h"
#include "device/protocol/source_spec.h"
#include "device/protocol/text/text_driver.h"

namespace tactus {
namespace {

constexpr double converter_rate_hz = 751;
constexpr double capture_rate_hz = 376;
constexpr int64_t capture_samples = 1024;

std::unique_ptr<Driver> make_driver(const SourceSpec& spec) {
    const std::string mode = spec.value("mode");
    const bool carries_ecg = spec.value("signal") == "ecg";
    Channel channel{.name = carries_ecg ? "ECG" : "PCG",
                    .stated_kind = carries_ecg ? ChannelKind::ecg : ChannelKind::sound};
    if (mode == "live") return std::make_unique<TextDriver>(channel, 0, 1023);
    if (mode == "binary") {
        using enum PicBinaryDecoder::Order;
        const std::string order = spec.value("order");
        channel.rate_hz = converter_rate_hz;
        return std::make_unique<PicBinaryDecoder>(channel, order == "little" ? little : order == "big" ? big : detect);
    }
    const int averaged = mode == "averaged" ? 2 : 1;
    channel.rate_hz = capture_rate_hz / averaged;
    return std::make_unique<TextDriver>(channel, capture_samples / averaged, 1023);
}

class PicEmulator : public Emulator {
public:
    PicEmulator(const SourceSpec& spec, EmulatedSignal& signal)
        : Emulator(signal), mode_(spec.value("mode")), big_endian_(spec.value("order") == "big") {
        // Five bytes a value and a conversion; at 1200 baud the sampler also waits for a slow display.
        const double baud = *spec.number("baud");
        line_s_ = 50 / baud + 1 / converter_rate_hz + (baud <= 1200 ? 0.08 : 0);
        clock_ = SampleClock(mode_ == "binary" ? converter_rate_hz : 1 / line_s_);
    }

    void advance(double now_s) override {
        if (is_stored()) return replay(now_s);
        while (clock_.has(1, now_s) && !signal_.has_ended_by(clock_.next_s())) {
            const int64_t value = value_at(clock_.take());
            std::string bytes = little_endian(value, 2);
            if (big_endian_) std::swap(bytes[0], bytes[1]);
            send(mode_ == "binary" ? bytes : fmt::format("{:04}\r", value));
        }
    }

    bool has_finished(double now_s) override { return signal_.has_ended_by(is_stored() ? capture_end_s() : now_s); }

private:
    static constexpr double capture_s = capture_samples / capture_rate_hz;
    static constexpr double between_captures_s = 4;

    bool is_stored() const { return mode_ == "capture" || mode_ == "averaged"; }
    double capture_end_s() const { return static_cast<double>(captures_ + 1) * capture_s; }
    int64_t value_at(double time_s) { return converted(512 + 450 * signal_.normalized(0, time_s), 0, 1023, 512); }

    /// The captures follow on from each other in the signal, however long each takes to replay.
    void replay(double now_s) {
        const int64_t step = mode_ == "averaged" ? 2 : 1;
        while (clock_.has(1, now_s) && !has_finished(now_s)) {
            const double time_s =
                capture_end_s() - capture_s + static_cast<double>(step * clock_.taken()) / capture_rate_hz;
            const double sent_s = clock_.take();
            const int64_t value =
                step == 1 ? value_at(time_s) : (value_at(time_s) + value_at(time_s + 1 / capture_rate_hz)) / 2;
            send(fmt::format("{:04}\r", value));
            if (step * clock_.taken() < capture_samples) continue;
            ++captures_;
            clock_ = SampleClock(1 / line_s_, sent_s + between_captures_s);
        }
    }

    std::string mode_;
    bool big_endian_;
    double line_s_;
    SampleClock clock_;
    int64_t captures_ = 0;
};

/// Four digits and a lone CR, which no Arduino's println() gives.
std::optional<Signature::Match> recognize_live(std::string_view heard) {
    constexpr size_t line_size = 5;
    constexpr size_t fewest_lines = 6;
    const size_t end = heard.rfind('\r') + 1;
    size_t start = end;
    const auto is_count = [](std::string_view line) {
        return line.find_first_not_of("0123456789") == line_size - 1 && line.back() == '\r' && line <= "1023\r";
    };
    while (start >= line_size && is_count(heard.substr(start - line_size, line_size))) start -= line_size;
    if (end - start < fewest_lines * line_size || heard.size() - end >= line_size) return std::nullopt;
    return Signature::Match{heard.size() - start};
}

/// Every other byte is the top two bits of ten. A wrong baud rate makes many zeros, but hardly a 1 or a 2.
std::optional<Signature::Match> recognize_binary(std::string_view heard) {
    constexpr size_t fewest_samples = 48;
    for (const size_t from_end : {1, 2}) {
        size_t samples = 0;
        size_t in_mid_range = 0;
        for (size_t back = from_end; back <= heard.size() && unsigned_at(heard, heard.size() - back) <= 3; back += 2) {
            ++samples;
            in_mid_range += heard[heard.size() - back] == 1 || heard[heard.size() - back] == 2;
        }

        // The first few of the run may be noise that happened to fit.
        constexpr size_t doubted_samples = 4;
        if (samples >= fewest_samples && 2 * in_mid_range > samples)
            return Signature::Match{2 * (samples - doubted_samples), "mode", "binary"};
    }
    return std::nullopt;
}

std::optional<Signature::Match> recognize(std::string_view heard) {
    const std::optional<Signature::Match> live = recognize_live(heard);
    return live ? live : recognize_binary(heard);
}

}  // namespace

Protocol pic6116_protocol() {
    return {
        .name = "pic6116",
        .title = "PIC-6116 sampler",
        .address = link_address,
        .settings = {choice_setting("mode", "Stream",
                                    {{"live", "Live text, timed by arrival"},
                                     {"binary", "Binary, 751 a second"},
                                     {"capture", "Stored capture, 1024 values"},
                                     {"averaged", "Averaged capture, 512 values"}}),
                     baud_setting("19200"),
                     choice_setting("signal", "Signal", {{"sound", "Heart sound"}, {"ecg", "ECG"}}),
                     choice_setting("order", "Byte order",
                                    {{"auto", "Detect"}, {"little", "Low byte first"}, {"big", "High byte first"}})},
        .signature = {recognize},
        .make_driver = make_driver,
        .make_emulator = emulator_of<PicEmulator>};
}

}  // namespace tactus
