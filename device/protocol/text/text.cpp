#include "device/protocol/text/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "device/protocol/source_spec.h"
#include "device/protocol/text/text_driver.h"

namespace tactus {
namespace {

class TextEmulator : public Emulator {
public:
    TextEmulator(const SourceSpec& /*spec*/, EmulatedSignal& signal)
        : Emulator(signal), channels_(signal.channels()), clock_(channels_[0].rate_hz) {}

    void advance(double now_s) override {
        std::vector<double> frame(channels_.size());
        while (clock_.has(1, now_s) && !signal_.has_ended_by(clock_.next_s())) {
            const double time_s = clock_.take();
            for (size_t i = 0; i < frame.size(); ++i) frame[i] = channels_[i].to_count(signal_.at(i, time_s));
            const bool lead_off = std::ranges::all_of(frame, [](double count) { return std::isnan(count); });
            send(lead_off ? "!\r\n" : fmt::format("{}\r\n", fmt::join(frame, ",")));
        }
    }

    std::string settings() const override {
        const Channel& first = channels_[0];
        const bool one_scale = std::ranges::all_of(channels_, [&](const Channel& other) {
            return other.unit == first.unit && other.counts_per_unit == first.counts_per_unit &&
                   other.zero_count == first.zero_count;
        });
        const std::optional<double> millivolts = millivolts_per_unit(first);
        if (!one_scale || !millivolts) return fmt::format("rate={}", first.rate_hz);
        return fmt::format("rate={}&counts_per_mv={}&zero={}", first.rate_hz, first.counts_per_unit / *millivolts,
                           first.zero_count);
    }

private:
    std::vector<Channel> channels_;
    SampleClock clock_;
};

std::unique_ptr<Driver> make_driver(const SourceSpec& spec) {
    // A sketch may name columns that are no ECG, so that kind is left to be guessed from their names.
    Channel channel =
        spec.value("signal") == "ecg" ? Channel{"ECG"} : Channel{.name = "PCG", .stated_kind = ChannelKind::sound};
    channel.rate_hz = spec.number("rate").value_or(0);
    auto driver = std::make_unique<TextDriver>(channel);
    if (spec.flag("all")) driver->keep_all_columns();
    return driver;
}

/// Several clean lines of one shape. The first may have been cut, unless it follows a line of words.
std::optional<Signature::Match> recognize(std::string_view heard) {
    using enum TextLine::Kind;
    constexpr int fewest_lines = 6;
    std::map<size_t, int> lines_by_width;
    constexpr size_t nowhere = std::string_view::npos;
    size_t usable_from = nowhere;
    for (size_t start = 0, end = 0; (end = heard.find_first_of("\r\n", start)) != std::string_view::npos;
         start = end + 1) {
        const std::string_view text = heard.substr(start, end - start);
        const TextLine line = parse_text_line(text);
        if (line.kind == damaged ||
            std::ranges::any_of(text, [](char byte) { return static_cast<uint8_t>(byte) > '~'; })) {
            lines_by_width.clear();
            usable_from = nowhere;
        } else if (line.kind != blank && usable_from == nowhere) {
            usable_from = line.kind == words ? start : end + 1;
        } else if (line.kind == samples || line.kind == lead_off) {
            ++lines_by_width[line.values.size()];
        }
    }
    if (std::ranges::none_of(lines_by_width, [](const auto& lines) { return lines.second >= fewest_lines; }))
        return std::nullopt;
    return Signature::Match{heard.size() - usable_from};
}

}  // namespace

Protocol text_protocol() {
    return {.name = "text",
            .title = "Text, a sample a line",
            .address = link_address,
            .settings = {baud_setting("115200"),
                         {"rate", "Sample rate", Setting::Kind::number, 0.1, 100000, "Hz", "", "measured"},
                         choice_setting("signal", "Signal", {{"ecg", "ECG"}, {"sound", "Heart sound"}}),
                         flag_setting("all", "Keep a column that rises like a clock")},
            .signature = {recognize},
            .make_driver = make_driver,
            .make_emulator = emulator_of<TextEmulator>};
}

}  // namespace tactus
