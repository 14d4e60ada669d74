#include "device/emulation/emulated_device.h"

namespace tactus {
namespace {

constexpr double flow_s = 10;
constexpr double longest_backlog_s = 3;

/// The signal remembers only so much, so the device's time moves in steps.
constexpr double longest_step_s = 1;

double clock_speed(const SourceSpec& device) {
    return 1 + *device.number("fast") / 100;
}

/// A device that listens to the heart needs a patient who makes a sound.
const SourceSpec& suited(SourceSpec& signal, const SourceSpec& device) {
    if (device.has_setting("signal") && signal.has_setting("signal") && !signal.is_set("signal")) {
        signal.set("signal", device.value("signal"));
    }
    return signal;
}

}  // namespace

EmulatedDevice::EmulatedDevice(const SourceSpec& device, SourceSpec signal, const EmulationOptions& options)
    : spec_(device),
      options_(options),
      pace_(options.speed * clock_speed(device)),
      signal_(suited(signal, device), options.lead, device.protocol().name != "text", clock_speed(device)),
      emulator_(device.protocol().make_emulator(device, signal_)) {}

double EmulatedDevice::delay_s() {
    const LinkFaults& faults = options_.faults;
    return faults.delay_s - (faults.jitter_s > 0 ? faults.jitter_s * std::log(1 - random_.uniform(0, 1)) : 0);
}

void EmulatedDevice::receive(std::string_view bytes, double now_s) {
    if (bytes.empty()) return;
    const double due_s = std::max(now_s + delay_s(), arriving_.empty() ? 0 : arriving_.back().due_s);
    arriving_.push_back({due_s, {0, std::string(bytes)}});
}

/// What is sent at one moment travels together, and overtakes nothing.
void EmulatedDevice::run_until(double time_s) {
    do {
        emulator_->advance(reached_s_ = std::min(reached_s_ + longest_step_s, time_s * pace_));
    } while (reached_s_ < time_s * pace_);
    const LinkFaults& faults = options_.faults;
    std::optional<double> trip_s;
    for (Packet& packet : emulator_->take_sent()) {
        // Like a real device, it loses what it cannot get rid of.
        if (backlog_s(time_s) > longest_backlog_s) continue;
        busy_until_s_ = std::max(busy_until_s_, time_s);
        if (faults.bits_per_s > 0) busy_until_s_ += 10 * static_cast<double>(packet.bytes.size()) / faults.bits_per_s;
        damage(packet);
        if (!trip_s) trip_s = delay_s() + faults.return_delay_s;
        if (!packet.bytes.empty()) is_stopping_.push_back({busy_until_s_ + *trip_s, std::move(packet)});
    }
}

std::vector<Packet> EmulatedDevice::advance(double now_s) {
    if (options_.turn_every_s > 0) {
        // The world's clock is read a little after the caller's, so the least difference is the true one.
        switched_on_s_ = std::min(options_.world_s() - now_s, switched_on_s_.value_or(INFINITY));
        signal_.turn(options_.turn_every_s, *switched_on_s_);
    }
    for (; !arriving_.empty() && arriving_.front().due_s <= now_s; arriving_.pop_front()) {
        const double time_s = std::max(arriving_.front().due_s, reached_s_ / pace_);
        emulator_->receive(arriving_.front().packet.bytes, time_s * pace_);
        run_until(time_s);
    }
    run_until(now_s);
    for (; !is_stopping_.empty() && is_stopping_.front().due_s <= now_s; is_stopping_.pop_front()) {
        held_.push_back(std::move(is_stopping_.front().packet));
    }
    const bool stalled = std::fmod(now_s, flow_s + options_.faults.stall_s) >= flow_s;
    if (stalled || now_s - delivered_s_ < options_.faults.bunch_s) return {};
    delivered_s_ = now_s;
    return std::exchange(held_, {});
}

void EmulatedDevice::damage(Packet& packet) {
    const auto happens = [&](double chance) { return chance > 0 && random_.chance(chance); };
    if (!spec_.protocol().gatt) {
        std::erase_if(packet.bytes, [&](char) { return happens(options_.faults.drop); });
    } else if (happens(options_.faults.drop)) {
        packet.bytes.clear();
    }
    for (char& byte : packet.bytes) {
        if (happens(options_.faults.corrupt)) byte = static_cast<char>(byte ^ 1 << random_.below(8));
    }
}

std::string EmulatedDevice::source_at(std::string_view address) const {
    // The host is not told how far off the clock is: that is for calibration to find.
    SourceSpec source(spec_.protocol(), address);
    for (const Setting& setting : spec_.protocol().settings) {
        if (spec_.is_set(setting.name) && setting.name != "fast") source.set(setting.name, spec_.value(setting.name));
    }
    const std::string more = emulator_->settings();
    if (more.empty()) return source.text();
    return SourceSpec::parse(source.text() + (source.text() == source.device() ? "?" : "&") + more).text();
}

}  // namespace tactus
