#include "device/protocol/text/text.h"

#include <fmt/format.h>

#include <algorithm>

#include "device/protocol/source_spec.h"
#include "device/protocol/text/text_driver.h"

namespace tactus {
namespace {

class TextEmulator : public Emulator {
public:
    explicit TextEmulator(std::span<const Channel> channels) : channels_(channels.begin(), channels.end()) {}

    void encode(std::span<const double> frame, std::string& bytes) override {
        const bool lead_off = std::ranges::all_of(frame, [](double count) { return std::isnan(count); });
        bytes += lead_off ? "!\r\n" : fmt::format("{}\r\n", fmt::join(frame, ","));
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
};

std::unique_ptr<Driver> make_driver(const SourceSpec& spec) {
    Channel model{.rate_hz = spec.number("rate").value_or(0)};
    if (const std::optional<double> counts_per_mv = spec.number("counts_per_mv")) {
        model.unit = "mV";
        model.counts_per_unit = *counts_per_mv;
        model.zero_count = *spec.number("zero");
    }
    return std::make_unique<TextDriver>(model);
}

}  // namespace

Protocol text_protocol() {
    using enum Setting::Kind;
    return {.name = "text",
            .title = "Text over a serial port",
            .address = {"port", "Port", port},
            .settings = {{"baud", "Baud rate", whole_number, 50, 12000000, "bit/s", "115200"},
                         {"rate", "Sample rate", number, 0.1, 100000, "Hz", "", "measured"},
                         {"counts_per_mv", "Counts in 1 mV", number, 0.001, 1000000000, "", "", "not calibrated"},
                         {"zero", "Count at 0 mV", number, -1000000000, 1000000000, "", "0"}},
            .make_driver = make_driver,
            .make_emulator = [](std::span<const Channel> channels) -> std::unique_ptr<Emulator> {
                return std::make_unique<TextEmulator>(channels);
            }};
}

}  // namespace tactus
