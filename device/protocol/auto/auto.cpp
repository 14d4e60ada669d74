#include "device/protocol/auto/auto.h"

#include <ranges>

#include "core/base/text.h"
#include "device/protocol/auto/search_plan.h"

namespace tactus {
namespace {

constexpr size_t most_heard_bytes = 4096;

/// Readable text shows that the speed is right, so the search stays there for a slow sketch or a long boot message.
constexpr double between_lines_s = 1;
constexpr double longest_stay_s = 4;

/// Bytes in fewer steps are a boot message or a battery report, from a device that still has to be asked.
constexpr int steps_of_a_talker = 4;

/// By then every speed has been listened to twice, and every question asked. The search goes on all the same.
constexpr double giving_up_s = 12;

/// The user's settings hold for whatever is found, as far as it takes them.
SourceSpec as_source_of(const Protocol& protocol, const SourceSpec& automatic) {
    SourceSpec source(protocol, automatic.address());
    for (const Setting& setting : protocol.settings) {
        if (automatic.is_set(setting.name) && setting.read(automatic.value(setting.name)))
            source.set(setting.name, automatic.value(setting.name));
    }
    return source;
}

bool ends_in_text(std::string_view heard) {
    constexpr size_t judged_bytes = 24;
    constexpr size_t fewest_bytes = 3;
    const std::string_view tail = heard.substr(heard.size() - std::min(heard.size(), judged_bytes));
    const auto is_readable = [](char byte) {
        return (byte >= ' ' && byte <= '~') || byte == '\r' || byte == '\n' || byte == '\t';
    };
    const auto digits = std::ranges::count_if(tail, [](char byte) { return byte >= '0' && byte <= '9'; });
    return tail.size() >= fewest_bytes && std::ranges::all_of(tail, is_readable) &&
           (tail.find_first_of("\r\n") != std::string_view::npos || 2 * digits > std::ssize(tail));
}

class SearchingDriver : public Driver {
public:
    explicit SearchingDriver(const SourceSpec& spec) : spec_(spec), plan_(spec) {}

    void connect(Host& host) override {
        if (report_.condition != Condition::refused) report_.condition = Condition::searching;
        plan_ = SearchPlan(spec_);
        heard_.clear();
        heard_s_ = 0;
        steps_with_bytes_ = 0;
        step_ = plan_.next(0, false);
        step_began_s_ = host.now_s();
        switched_s_ = step_.baud > 0 ? step_began_s_ : -stale_bytes_s;
        if (step_.baud > 0) host.set_baud(step_.baud);
    }

    void receive(size_t /*endpoint*/, std::string_view bytes, Host& host) override {
        heard_ += bytes;
        if (heard_.size() > most_heard_bytes) heard_.erase(0, heard_.size() - most_heard_bytes);
        heard_s_ = host.now_s();
        has_news_ = true;
    }

    void advance(Host& host) override {
        const double now_s = host.now_s();
        if (std::exchange(has_news_, false) && heard_s_ - switched_s_ >= stale_bytes_s) recognize();
        if (found_) return;
        if (now_s > giving_up_s) give_up();
        const double spent_s = now_s - step_began_s_;
        const bool is_reading = ends_in_text(heard_) && now_s - heard_s_ < between_lines_s && spent_s < longest_stay_s;
        if (spent_s >= step_.lasts_s && !is_reading)
            take_step(plan_.next(now_s, steps_with_bytes_ >= steps_of_a_talker), host);
    }

    std::optional<FoundDevice> found() const override { return found_; }
    size_t held_bytes() const override { return heard_.size(); }

private:
    void take_step(const SearchStep& step, Host& host) {
        steps_with_bytes_ += heard_s_ > step_began_s_;
        step_began_s_ = host.now_s();
        if (step.baud != std::exchange(step_, step).baud) {
            host.set_baud(step.baud);
            switched_s_ = step_began_s_;
            heard_.clear();
        }
        if (!step.question.empty()) host.send(step.question);
    }

    /// From the end of the list, since plain text stands near its start and is what the others are not.
    void recognize() {
        for (const Protocol& protocol : protocols() | std::views::reverse) {
            const auto match = protocol.signature.recognize ? protocol.signature.recognize(heard_) : std::nullopt;
            if (!match) continue;
            SourceSpec source = as_source_of(protocol, spec_);
            if (step_.baud > 0) source.set("baud", std::to_string(step_.baud));
            if (!match->setting.empty()) source.set(match->setting, match->value);
            found_ = {source.text(), match->usable_bytes};
            return;
        }
    }

    void give_up() {
        report_.condition = Condition::refused;
        report_.refusal =
            steps_with_bytes_ > 0
                ? "bytes arrive, but in no protocol that Tactus knows; a sketch should print a number a line"
                : "nothing was heard, and no device answered; is it switched on, and its sketch running?";
    }

    SourceSpec spec_;
    SearchPlan plan_;
    SearchStep step_;
    double step_began_s_ = 0;
    double switched_s_ = 0;
    std::string heard_;  ///< at this speed
    double heard_s_ = 0;
    int steps_with_bytes_ = 0;
    bool has_news_ = false;
    std::optional<FoundDevice> found_;
};

Setting unless_found(Setting setting) {
    setting.usual = {};
    setting.when_unset = "as found";
    return setting;
}

}  // namespace

std::optional<SourceSpec> identify_ble_sensor(const SourceSpec& automatic, std::string_view name,
                                              std::span<const std::string> services) {
    // A Polar watch has the H10's service and no ECG, so a maker's service counts for most with its name.
    const auto rank = [&](const Protocol& protocol) {
        if (!protocol.gatt || std::ranges::count(services, protocol.gatt->service) == 0) return 0;
        return protocol.advertised_as.empty() ? 2 : lowercase(name).starts_with(protocol.advertised_as) ? 3 : 1;
    };
    const Protocol& best = *std::ranges::max_element(protocols(), {}, rank);
    const bool has_byte_stream = std::ranges::count(services, nordic_uart.service) > 0;
    if (rank(best) < (has_byte_stream ? 3 : 1)) return std::nullopt;
    return as_source_of(best, automatic);
}

Protocol auto_protocol() {
    return {.name = "auto",
            .title = "Any sensor, found by listening",
            .address = link_address,
            .settings = {unless_found(baud_setting({})),
                         unless_found({"rate", "Sample rate", Setting::Kind::number, 0.1, 100000, "Hz"}),
                         unless_found(choice_setting("signal", "Signal", {{"ecg", "ECG"}, {"sound", "Heart sound"}})),
                         wait_setting()},
            .patience_s = giving_up_s + 3,
            .make_driver = driver_of<SearchingDriver>};
}

}  // namespace tactus
