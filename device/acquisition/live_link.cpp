#include "device/acquisition/live_link.h"

#include "device/protocol/auto/auto.h"

namespace tactus {
namespace {

using Kind = LinkEvent::Kind;

/// Looking for a port costs nothing. Paging a radio disturbs the adapter's other links, so those tries thin out.
constexpr double port_retry_s = 0.2;
constexpr double first_retry_s = 1;
constexpr double longest_network_retry_s = 4;
constexpr double longest_radio_retry_s = 30;

}  // namespace

/// A serial port is left open in a silence, since opening resets some boards.
LiveLink::LiveLink(SourceSpec spec, std::vector<KnownDevice> known, std::function<double()> clock,
                   std::shared_ptr<LinkLog> log, Take take)
    : spec_(std::move(spec)),
      known_(std::move(known)),
      address_(spec_.link().value()),
      clock_(std::move(clock)),
      log_(std::move(log)),
      take_(std::move(take)),
      retries_(address_.may_reopen()),
      may_fall_silent_(address_.kind == LinkAddress::Kind::serial ||
                       spec_.protocol().make_driver(spec_)->replays_captures()) {}

void LiveLink::start(double now_s) {
    started_s_ = now_s;
    open();
}

void LiveLink::open() {
    retry_at_s_.reset();
    const std::optional<double> baud = spec_.has_setting("baud") ? spec_.number("baud") : std::nullopt;
    const std::optional<Gatt>& gatt = spec_.protocol().gatt;
    transport_.reset();
    transport_ = make_transport(address_, static_cast<int>(baud.value_or(usual_baud)), gatt ? &*gatt : nullptr, *this);
    transport_->open();
}

void LiveLink::tick(double now_s) {
    if (retry_at_s_ && now_s >= *retry_at_s_) return open();
    if (!is_open_) return;
    if (is_pairing()) heard_s_ = now_s;

    // A radio or network link can die with no word from the system.
    if (may_fall_silent_ || now_s - heard_s_ <= spec_.protocol().patience_s) {
        event_s_ = now_s;
        return take_({Kind::tick, now_s});
    }
    transport_->close();
    link_closed("the link went silent");
}

void LiveLink::stop() {
    if (transport_) transport_->close();
    transport_.reset();
    retry_at_s_.reset();
    is_open_ = false;
}

void LiveLink::write(std::string_view bytes) {
    if (!is_open_) return;
    transport_->write(bytes);
    log_->add({Kind::sent, event_s_, 0, std::string(bytes)}, started_s_);
}

void LiveLink::set_baud(int baud) {
    if (!is_open_) return;
    transport_->set_baud(baud);
    log_->add({Kind::baud, event_s_, static_cast<size_t>(baud)}, started_s_);
}

void LiveLink::take_found(const FoundDevice& found) {
    spec_ = with_known_settings(known_, SourceSpec::parse(found.source));
    heard_s_ = clock_();
    tell({Kind::found, heard_s_, found.usable_bytes, spec_.text()});
}

void LiveLink::tell(const LinkEvent& event) {
    event_s_ = event.time_s;
    log_->add(event, started_s_);
    take_(event);
}

void LiveLink::link_opened() {
    is_open_ = true;
    heard_s_ = clock_();
    tell({Kind::opened, heard_s_});
}

void LiveLink::bytes_received(size_t endpoint, std::string_view bytes) {
    heard_s_ = clock_();
    back_off_s_ = 0;
    tell({Kind::received, heard_s_, endpoint, std::string(bytes)});
}

void LiveLink::battery_reported(int percent) {
    tell({Kind::battery, clock_(), static_cast<size_t>(percent)});
}

void LiveLink::link_closed(const std::string& cause) {
    const bool is_port = address_.kind == LinkAddress::Kind::serial;

    // That the port of an unplugged device is still missing is no news.
    const bool is_news = std::exchange(is_open_, false) || !is_port || cause != last_cause_;
    last_cause_ = cause;
    retries_ = address_.may_reopen() && transport_->is_worth_retrying();
    const double longest_s = address_.is_radio() ? longest_radio_retry_s : longest_network_retry_s;
    back_off_s_ = is_port ? port_retry_s : std::clamp(2 * back_off_s_, first_retry_s, longest_s);
    if (retries_) retry_at_s_ = clock_() + back_off_s_;
    if (is_news) tell({Kind::closed, clock_(), 0, cause});
}

const Gatt& LiveLink::choose_gatt(const std::string& name, std::span<const std::string> services) {
    const auto sensor = spec_.protocol().name == "auto" ? identify_ble_sensor(spec_, name, services) : std::nullopt;
    if (!sensor) return nordic_uart;
    take_found({sensor->text()});
    return *spec_.protocol().gatt;
}

}  // namespace tactus
