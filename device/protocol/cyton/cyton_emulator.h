// The Cyton's side of its protocol.
#pragma once

#include "device/protocol/cyton/packet.h"

namespace tactus {

/// It is silent until it is started, takes a moment to reset, and replies only while stopped. An input with no lead
/// on it stands at the rail.
class CytonEmulator : public Emulator {
public:
    CytonEmulator(const SourceSpec& spec, EmulatedSignal& signal);

    void receive(std::string_view bytes, double now_s) override;
    void advance(double now_s) override;

private:
    void obey(char command, double now_s);
    void set_up_channel();
    void reply(const std::string& text);
    std::string packet_at(int64_t sample, double time_s);

    size_t leads_;
    std::array<int, cyton::inputs> gains_{};  ///< 0 for a channel that is off
    std::string set_up_;                      ///< the part of that command that has come
    std::optional<double> reset_done_s_;
    std::optional<SampleClock> clock_;
};

}  // namespace tactus
