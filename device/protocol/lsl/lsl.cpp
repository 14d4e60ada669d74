#include "device/protocol/lsl/lsl.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/record/record.h"
#include "device/protocol/bytes.h"
#include "device/protocol/source_spec.h"
#include "device/transport/lsl_inlet.h"

namespace tactus {
namespace {

constexpr double tick_s = 1e-6;

/// Past these a value or a time is damaged, and would overflow what follows.
constexpr double largest_value = 1e12;
constexpr double largest_time_s = 1e10;

/// Many senders stamp a chunk when they push it, so their stamps jump by its length with nothing lost. A smaller jump
/// counts as a loss only after a run of stamps that were exact.
constexpr double sure_loss_s = 0.5;
constexpr double exact_run_s = 2;
constexpr double exact_within_samples = 0.1;

/// A larger jump is a restart of the sender's clock.
constexpr double longest_loss_s = 60;

std::vector<std::string_view> fields_of(std::string_view text, char separator) {
    std::vector<std::string_view> fields;
    for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1))
        fields.push_back(text.substr(0, end));
    fields.push_back(text);
    return fields;
}

/// LSL's conventions spell units out.
std::string unit_of(std::string_view stated) {
    const std::string word = lowercase(trimmed(stated));
    if (word.starts_with("microvolt")) return "uV";
    if (word.starts_with("millivolt")) return "mV";
    if (word.starts_with("volt")) return "V";
    const bool is_none = word.empty() || word == "none" || word == "raw" || word == "au" || word == "a.u.";
    return std::string(is_none ? uncalibrated_unit : trimmed(stated));
}

/// By the label where that names an ECG or something else; an unknown voltage goes by the channel's or stream's type.
ChannelKind kind_of(const Channel& channel, std::string_view type) {
    const auto names_ecg = [](std::string_view text) {
        return lowercase(text).find("ecg") != std::string::npos || lowercase(text).find("ekg") != std::string::npos;
    };
    const ChannelKind by_label = guess_channel_kind(channel.name, uncalibrated_unit);
    if (by_label != ChannelKind::ecg || names_ecg(channel.name) || names_ecg(type)) return by_label;
    if (const std::optional<ChannelKind> named = channel_kind_named(lowercase(type))) return *named;
    return guess_channel_kind(type, channel.unit);
}

class LslDriver : public Driver {
public:
    explicit LslDriver(const SourceSpec& spec) : ecg_(static_cast<size_t>(spec.number("ecg").value_or(0))) {}

    void connect(Host& /*host*/) override {
        is_described_ = false;
        last_stamp_s_.reset();
    }

    void receive(size_t endpoint, std::string_view packet, Host& host) override {
        if (endpoint == static_cast<size_t>(LslEndpoint::description)) return describe(packet);
        const size_t sample_size = sizeof(double) * (lsl_times_a_sample + stream_.channels().size());
        for (; is_described_ && packet.size() >= sample_size; packet.remove_prefix(sample_size))
            take_sample(packet, host);
    }

    std::optional<TickScale> tick_scale() const override { return TickScale{tick_s}; }

private:
    void describe(std::string_view description) {
        const std::vector<std::string_view> lines = fields_of(description, '\n');
        const size_t count = std::max<size_t>(lines.size(), 3) - 3;
        const double rate_hz = parse_number(lines[0]).value_or(0);
        if (count == 0 || count > most_channels || rate_hz < 0.001 || rate_hz > highest_record_rate_hz)
            return refuse("its rate or its number of channels is out of range");
        if (ecg_ > count) return refuse(fmt::format("it has {} channels, so the ECG cannot be number {}", count, ecg_));
        std::vector<Channel> channels;
        for (size_t i = 0; i < count; ++i) {
            std::vector<std::string_view> fields = fields_of(lines[i + 2], '\t');
            fields.resize(3);
            const std::string type(fields[2].empty() ? lines[1] : fields[2]);
            const std::string unnamed = (type.empty() ? "Channel" : type) + (count > 1 ? std::to_string(i + 1) : "");
            Channel& channel = channels.emplace_back(
                Channel{fields[0].empty() ? unnamed : std::string(fields[0]), unit_of(fields[1]), rate_hz});
            channel.stated_kind = i + 1 == ecg_ ? ChannelKind::ecg : kind_of(channel, type);
            if (ecg_ > 0 && i + 1 != ecg_ && is_ecg(channel)) channel.stated_kind = ChannelKind::other;
        }
        if (stream_.channels().empty()) stream_ = LazyStream(channels);
        if (channels != stream_.channels()) return refuse("the stream's channels have changed; connect to it anew");
        is_described_ = true;
        count_parsed();
    }

    void refuse(std::string reason) {
        report_.condition = Condition::refused;
        report_.refusal = std::move(reason);
    }

    void take_sample(std::string_view bytes, Host& host) {
        const auto number = [&](size_t place) {
            return std::bit_cast<double>(unsigned_at(bytes, sizeof(double) * place, sizeof(double)));
        };
        std::vector<double> values(stream_.channels().size());
        for (size_t i = 0; i < values.size(); ++i) {
            const double value = number(lsl_times_a_sample + i);
            values[i] = std::abs(value) <= largest_value ? value : missing_sample;
        }
        const double stamp_s = number(0);
        const double age_s = number(1);
        const bool is_timed = std::abs(stamp_s) < largest_time_s && std::abs(age_s) < largest_time_s;
        if (const int64_t missing = is_timed ? missing_before(stamp_s) : 0; missing > 0) {
            ++report_.lost_packets;
            stream_.add_missing(host, missing, lost_packet_cause);
        }
        stream_.add(host, values);
        if (is_timed) stream_.stamp(host, std::llround(stamp_s / tick_s), host.now_s() - age_s);
    }

    int64_t missing_before(double stamp_s) {
        const double rate_hz = stream_.channels()[0].rate_hz;
        const std::optional<double> before_s = std::exchange(last_stamp_s_, stamp_s);
        const double surplus_s = stamp_s - before_s.value_or(stamp_s) - 1 / rate_hz;
        const bool is_exact = before_s && std::abs(surplus_s) * rate_hz < exact_within_samples;
        const bool is_whole = std::abs(std::remainder(surplus_s * rate_hz, 1)) < exact_within_samples;
        const bool is_loss =
            surplus_s > sure_loss_s || (exact_s_ >= exact_run_s && is_whole && !is_exact && surplus_s > 0);
        if (!is_loss) exact_s_ = is_exact ? exact_s_ + 1 / rate_hz : 0;
        return !is_loss ? 0 : surplus_s > longest_loss_s ? 1 : std::llround(surplus_s * rate_hz);
    }

    size_t ecg_;  ///< from 1; 0 if the stream's own description decides
    LazyStream stream_;
    bool is_described_ = false;
    std::optional<double> last_stamp_s_;
    double exact_s_ = 0;
};

}  // namespace

Protocol lsl_protocol() {
    return {.name = "lsl",
            .title = "Lab Streaming Layer stream",
            .address = {"stream", "Stream", Setting::Kind::stream},
            .settings = {{"ecg", "The ECG's channel, from 1", Setting::Kind::whole_number, 1, most_channels, "", "",
                          "as the stream says"}},
            .patience_s = 10,
            .make_driver = driver_of<LslDriver>};
}

}  // namespace tactus
