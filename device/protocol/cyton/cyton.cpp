#include "device/protocol/cyton/cyton.h"

#include <fmt/core.h>

#include <deque>

#include "device/protocol/cyton/cyton_emulator.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

using namespace cyton;

/// Firmware 1 needs over 10 ms between characters.
constexpr double between_characters_s = 0.012;
constexpr double stopping_s = 0.1;
constexpr double replying_s = 2;
constexpr double greet_again_s = 3;
constexpr size_t longest_reply = 512;

/// What the dongle answers by itself when the board is off.
constexpr std::string_view no_board = "Device failed to poll Host";

struct Command {
    std::string characters;
    double patience_s = 0;  ///< a reply ends the wait sooner
};

/// A reset leaves every input at the highest gain, and measured against SRB2.
std::deque<Command> greeting_for(const SourceSpec& spec) {
    std::deque<Command> commands{{"s", stopping_s}, {"v", replying_s}};
    const auto gain_code = std::ranges::find(gains, *spec.number("gain")) - gains.begin();
    const bool uses_srb = spec.value("against") == "srb";
    for (int lead = 1; lead <= *spec.number("leads") && (!uses_srb || gains.at(gain_code) != gains.back()); ++lead)
        commands.push_back({fmt::format("x{}0{}01{:d}0X", lead, gain_code, uses_srb), replying_s});
    commands.push_back({"b"});
    return commands;
}

std::vector<Channel> channels_of(const SourceSpec& spec) {
    const auto leads = static_cast<size_t>(*spec.number("leads"));
    std::vector channels(inputs, ecg_channel("mV", rate_hz, counts_per_mv(static_cast<int>(*spec.number("gain")))));
    for (size_t i = 0; i < inputs; ++i) {
        if (leads > 1) channels[i].name += std::to_string(i + 1);
        if (i >= leads)
            channels[i] = {fmt::format("N{}P", i + 1),  "mV", rate_hz,
                           counts_per_mv(gains.back()), 0,    ChannelKind::other};
    }
    return channels;
}

class CytonDriver : public Driver {
public:
    explicit CytonDriver(const SourceSpec& spec)
        : greeting_(greeting_for(spec)),
          leads_(static_cast<size_t>(*spec.number("leads"))),
          stream_(channels_of(spec)) {}

    /// Opening the port does not reset the board, which may be running with another program's gains.
    void connect(Host& host) override {
        report_.condition = Condition::starting;
        last_packet_s_.reset();
        greet(host);
    }

    void advance(Host& host) override {
        const double now_s = host.now_s();
        if (unsent_.empty() && now_s - std::max(next_s_, last_packet_s_.value_or(0)) > greet_again_s) greet(host);
        if (unsent_.empty() || now_s < next_s_) return;
        Command& command = unsent_.front();
        host.send(command.characters.substr(0, 1));
        command.characters.erase(0, 1);
        awaits_reply_ = command.characters.empty() && command.patience_s == replying_s;
        next_s_ = now_s + (command.characters.empty() ? command.patience_s : between_characters_s);
        if (command.characters.empty()) unsent_.pop_front();
        if (unsent_.empty() && report_.condition == Condition::starting) report_.condition = Condition::fine;
    }

    void stop_streaming(Host& host) override {
        unsent_.clear();
        host.send("s");
    }

    void receive(size_t /*endpoint*/, std::string_view bytes, Host& host) override {
        count_unparsed(packets_.add(bytes, taker(host)));
        if (!awaits_reply_) return;
        reply_ += bytes;
        if (reply_.find(end_of_reply) != std::string::npos) take_reply(std::exchange(reply_, {}), host);
        if (reply_.size() > longest_reply) reply_.erase(0, reply_.size() - longest_reply);
    }

    void disconnect(Host& host) override { packets_.interrupt(taker(host)); }
    bool promises_waveform() const override { return true; }
    size_t held_bytes() const override { return packets_.held_bytes() + reply_.size(); }

private:
    void greet(Host& host) {
        unsent_ = greeting_;
        next_s_ = host.now_s();
        awaits_reply_ = false;
    }

    void take_reply(const std::string& reply, Host& host) {
        const auto says = [&](std::string_view words) { return reply.find(words) != std::string::npos; };
        if (says(no_board)) {
            report_.condition = Condition::refused;
            report_.refusal = "the dongle does not find the board; is its switch at PC?";
            return unsent_.clear();
        }

        // Three dollars among the samples of a board that has not stopped are no reply.
        if (!says("OpenBCI") && !says("Success") && !says("daisy")) return;
        awaits_reply_ = false;
        next_s_ = host.now_s();
        packets_.interrupt(taker(host));
        has_stopped_ = true;

        // With a Daisy on top, every other packet would hold other channels.
        if (says("On Daisy")) unsent_.push_front({"c", replying_s});
    }

    CountedFrames::Take taker(Host& host) {
        return [this, &host](std::string_view packet, int64_t lost) {
            if (std::exchange(has_stopped_, false) && last_packet_s_)
                stream_.add_missing(host, std::llround((host.now_s() - *last_packet_s_) * rate_hz), "restarted");
            last_packet_s_ = host.now_s();
            report_.lost_packets += lost;
            stream_.add_missing(host, lost, lost_packet_cause);
            take_inputs(packet, host);
            if (packet.back() == footer_with_acceleration) take_acceleration(packet, host);
        };
    }

    /// An input with no electrode on it drifts to the rail.
    void take_inputs(std::string_view packet, Host& host) {
        std::array<double, inputs> counts{};
        for (size_t i = 0; i < inputs; ++i) {
            const int64_t count = sign_extended(big_endian_at(packet, first_value_at + 3 * i, 3), 24);
            counts[i] = std::abs(count) < highest_count ? static_cast<double>(count) : missing_sample;
        }
        count_parsed(
            std::ranges::all_of(std::span(counts).first(leads_), [](double count) { return std::isnan(count); }));
        stream_.add(host, counts);
    }

    /// About every tenth packet has a reading, and the others zeros.
    void take_acceleration(std::string_view packet, Host& host) {
        std::array<double, 3> axes{};
        for (size_t i = 0; i < axes.size(); ++i)
            axes[i] = static_cast<double>(sign_extended(big_endian_at(packet, auxiliary_at + 2 * i, 2), 16));
        if (axes != std::array<double, 3>{}) acceleration_.add(host, axes);
    }

    std::deque<Command> greeting_;
    size_t leads_;
    LazyStream stream_;
    LazyStream acceleration_{three_axes({"Acc", "g", 0, counts_per_g})};
    CountedFrames packets_{layout};
    std::deque<Command> unsent_;
    double next_s_ = 0;
    bool awaits_reply_ = false;
    bool has_stopped_ = false;
    std::string reply_;
    std::optional<double> last_packet_s_;
};

std::optional<Signature::Match> recognize(std::string_view heard) {
    const size_t start = std::min(heard.find("OpenBCI"), heard.find(no_board));
    if (heard.find(end_of_reply, start) != std::string_view::npos) return Signature::Match{};

    // Until the reset its gains are unknown, so the samples are not kept.
    return layout.recognize(heard) ? std::optional(Signature::Match{}) : std::nullopt;
}

}  // namespace

Protocol cyton_protocol() {
    return {.name = "cyton",
            .title = "OpenBCI Cyton",
            .address = link_address,
            .settings = {{"leads", "ECG inputs, from N1P on", Setting::Kind::whole_number, 1, inputs, "", "1"},
                         choice_setting("against", "Measured against",
                                        {{"srb", "The SRB pin"}, {"pair", "The input's other pin"}}),
                         choice_setting(
                             "gain", "Gain",
                             {{"24", "24"}, {"12", "12"}, {"8", "8"}, {"6", "6"}, {"4", "4"}, {"2", "2"}, {"1", "1"}}),
                         baud_setting("115200")},
            .signature = {recognize, {"v"}, 2},
            .make_driver = driver_of<CytonDriver>,
            .make_emulator = emulator_of<CytonEmulator>};
}

}  // namespace tactus
