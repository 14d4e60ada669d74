#include "device/emulation/emulated_device.h"

namespace tactus {
namespace {

constexpr double flow_s = 10;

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
      faults_(options.faults),
      pace_(options.speed * clock_speed(device)),
      signal_(suited(signal, device), options.lead, device.protocol().name != "text", clock_speed(device)),
      emulator_(device.protocol().make_emulator(device, signal_)) {}

std::vector<Packet> EmulatedDevice::advance(double now_s) {
    do {
        emulator_->advance(reached_s_ = std::min(reached_s_ + longest_step_s, now_s * pace_));
    } while (reached_s_ < now_s * pace_);
    for (Packet& packet : emulator_->take_sent()) {
        damage(packet);
        if (!packet.bytes.empty()) held_.push_back(std::move(packet));
    }
    const bool stalled = std::fmod(now_s, flow_s + faults_.stall_s) >= flow_s;
    if (stalled || now_s - delivered_s_ < faults_.bunch_s) return {};
    delivered_s_ = now_s;
    return std::exchange(held_, {});
}

void EmulatedDevice::damage(Packet& packet) {
    const auto happens = [&](double chance) { return chance > 0 && random_.chance(chance); };
    if (!spec_.protocol().gatt) {
        std::erase_if(packet.bytes, [&](char) { return happens(faults_.drop); });
    } else if (happens(faults_.drop)) {
        packet.bytes.clear();
    }
    for (char& byte : packet.bytes) {
        if (happens(faults_.corrupt)) byte = static_cast<char>(byte ^ 1 << random_.below(8));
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
