#include "device/protocol/cyton/cyton_emulator.h"

#include <fmt/core.h>

#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

using namespace cyton;

constexpr double resetting_s = 0.6;
constexpr size_t set_up_size = 9;
constexpr int64_t samples_an_acceleration = 10;

}  // namespace

CytonEmulator::CytonEmulator(const SourceSpec& spec, EmulatedSignal& signal)
    : Emulator(signal), leads_(std::min(static_cast<size_t>(*spec.number("leads")), signal.channels().size())) {
    gains_.fill(gains.back());
}

void CytonEmulator::receive(std::string_view bytes, double now_s) {
    for (const char byte : bytes) {
        if (reset_done_s_) continue;
        if (set_up_.empty() && byte != 'x') {
            obey(byte, now_s);
        } else {
            set_up_ += byte;
            if (set_up_.size() == set_up_size) set_up_channel();
        }
    }
}

void CytonEmulator::obey(char command, double now_s) {
    if (command == 'b' && !clock_) clock_.emplace(rate_hz, now_s);
    if (command == 's' || command == 'v') clock_.reset();
    if (command == 'v' || command == 'd') gains_.fill(gains.back());
    if (command == 'v') reset_done_s_ = now_s + resetting_s;
    if (command == 'V') reply("v3.1.2");
    if (command >= '1' && command <= '8') gains_.at(command - '1') = 0;
}

void CytonEmulator::set_up_channel() {
    const std::string command = std::exchange(set_up_, {});
    const auto channel = static_cast<size_t>(command[1] - '1');
    const auto gain = static_cast<size_t>(command[3] - '0');
    if (command.back() != 'X' || channel >= inputs || gain >= gains.size())
        return reply("Failure: not a channel's set-up");
    gains_[channel] = command[2] == '1' ? 0 : gains[gain];
    reply(fmt::format("Success: Channel set for {}", channel + 1));
}

void CytonEmulator::reply(const std::string& text) {
    if (!clock_) send(text + std::string(end_of_reply));
}

void CytonEmulator::advance(double now_s) {
    if (reset_done_s_ && now_s >= *reset_done_s_) {
        reset_done_s_.reset();
        reply("OpenBCI V3 8-16 channel\nOn Board ADS1299 Device ID: 0x3E\nLIS3DH Device ID: 0x33\nFirmware: v3.1.2\n");
    }
    while (clock_ && clock_->has(1, now_s) && !signal_.has_ended_by(clock_->next_s())) {
        const int64_t sample = clock_->taken();
        send(packet_at(sample, clock_->take()));
    }
}

std::string CytonEmulator::packet_at(int64_t sample, double time_s) {
    std::string packet{header, static_cast<char>(sample)};
    for (size_t i = 0; i < inputs; ++i) {
        const double count = gains_[i] == 0 ? 0
                             : i < leads_   ? counts_per_mv(gains_[i]) * signal_.millivolts(i, time_s)
                                            : NAN;
        packet += big_endian(converted(count, -highest_count - 1, highest_count, -highest_count - 1), 3);
    }
    for (const double g : signal_.motion(time_s).acceleration_g)
        packet += big_endian(sample % samples_an_acceleration == 0 ? converted(g * counts_per_g, -32768, 32767) : 0, 2);
    return packet + footer_with_acceleration;
}

}  // namespace tactus
