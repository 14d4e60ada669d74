#include "app/python/array_record.h"

#include <fmt/format.h>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus::python {
namespace {

template <typename Value>
bool read_as(const Samples& samples, size_t column, int64_t first, std::span<double> out) {
    if (samples.dtype() != nanobind::dtype<Value>()) return false;
    const int64_t step = samples.stride(0);
    const Value* values =
        static_cast<const Value*>(samples.data()) + first * step + static_cast<int64_t>(column) * samples.stride(1);
    const auto copy = [&](auto stride) {
        for (int64_t i = 0; i < std::ssize(out); ++i) {
            const auto value = static_cast<double>(values[i * stride]);
            out[i] = std::abs(value) < INFINITY ? value : missing_sample;
        }
    };

    // A stride that is known when compiling gives vector code.
    step == 1 ? copy(std::integral_constant<int64_t, 1>()) : copy(step);
    return true;
}

}  // namespace

void read_column(const Samples& samples, size_t column, int64_t first, std::span<double> out) {
    if (!read_as<double>(samples, column, first, out) && !read_as<float>(samples, column, first, out) &&
        !read_as<int32_t>(samples, column, first, out) && !read_as<int16_t>(samples, column, first, out))
        throw InputError("the signal must hold float64, float32, int32 or int16");
}

void check_rate(double rate_hz) {
    if (!(rate_hz >= lowest_record_rate_hz && rate_hz <= highest_record_rate_hz))
        throw InputError("rate_hz is {:g}, and must be from {:g} to {:g}", rate_hz, lowest_record_rate_hz,
                         highest_record_rate_hz);
}

ChannelKind kind_named(const std::string& name) {
    if (const std::optional<ChannelKind> kind = channel_kind_named(lowercase(name))) return *kind;
    throw InputError("kind '{}' is not one of {}", excerpt(name), fmt::join(channel_kind_names, ", "));
}

std::vector<Channel> channels_named(const std::vector<std::string>& names, double rate_hz, const std::string& unit,
                                    const std::string& kind) {
    check_rate(rate_hz);
    if (names.empty() || names.size() > most_channels)
        throw InputError("the signal has {} channels, and may have 1 to {}; it needs a row for each sample",
                         names.size(), most_channels);
    std::vector<Channel> channels;
    channels.reserve(names.size());
    for (const std::string& name : names)
        channels.push_back({.name = name, .unit = unit, .rate_hz = rate_hz, .stated_kind = kind_named(kind)});
    return channels;
}

ArrayRecord::ArrayRecord(Samples samples, std::vector<Channel> channels) : samples_(std::move(samples)) {
    if (channels.size() != samples_.shape(1))
        throw InputError("the signal has {} channels, and {} names", samples_.shape(1), channels.size());
    writes_every_sample_ = true;
    info_.origin = "the signal";
    info_.samples.assign(channels.size(), static_cast<int64_t>(samples_.shape(0)));
    info_.channels = std::move(channels);
}

}  // namespace tactus::python
