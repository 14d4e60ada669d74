#include "device/transport/radio_link.h"

#include "device/transport/pairing.h"

namespace tactus {
namespace {

/// For a search, a page and the discovery of services together.
constexpr int patience_ms = 25000;

}  // namespace

RadioLink::RadioLink(std::string mac, Listener& listener) : mac_(std::move(mac)), listener_(listener) {
    patience_.setSingleShot(true);
    patience_.callOnTimeout([this] {
        if (!open_) fail("the device did not answer; is it switched on and in range?");
    });
}

void RadioLink::open() {
    if (const std::string problem = bluetooth_problem(); !problem.empty()) return fail(problem);
    patience_.start(patience_ms);
    find_device(0);
}

void RadioLink::close() {
    if (std::exchange(closed_, true)) return;
    pairing_.reset();
    is_pairing_ = false;
    let_go();
}

void RadioLink::find_device(int after_ms) {
    QTimer::singleShot(after_ms, &patience_, [this] {
        if (closed_) return;
        if (const std::optional<bluez::Device> device = bluez::find_device(mac_)) return connect_to(*device);
        if (searches_ == 0) look_around();
        if (++searches_ > looking_around_s) return fail("the device was not found; is it switched on and in range?");
        find_device(1000);
    });
}

void RadioLink::pair(const std::function<void()>& then) {
    is_pairing_ = true;
    patience_.stop();
    pairing_ = start_pairing(mac_, [this, then](const PairingOutcome& outcome) {
        is_worth_retrying_ = outcome.is_worth_retrying;
        if (!outcome.problem.empty()) return fail(outcome.problem);
        is_pairing_ = false;
        patience_.start(patience_ms);
        then();
    });
}

void RadioLink::opened() {
    if (!closed_ && !std::exchange(open_, true)) listener_.link_opened();
}

void RadioLink::fail(const std::string& cause) {
    QTimer::singleShot(0, &patience_, [this, cause] {
        if (closed_) return;
        close();
        listener_.link_closed(cause);
    });
}

}  // namespace tactus
