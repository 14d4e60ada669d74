#pragma once

#include "device/protocol/source_spec.h"
#include "device/transport/pseudo_terminal.h"

namespace tactus {

/// An emulated device on a pseudo-terminal, which measures a simulated patient or a record.
class Emulation : SampleSink {
public:
    /// Sends the channel that `lead` names, or else all those of the signal's first stream.
    Emulation(const Protocol& device, const SourceSpec& signal, std::string_view lead, double speed);

    const std::string& path() const { return terminal_.path(); }

    /// The source that reads this device.
    std::string source_text() const;

    /// Sends what is due. False once the signal has ended and the host has had time to read it.
    bool advance(double now_s);

private:
    size_t open_stream(std::vector<Channel> channels) override;
    void add(size_t stream, std::span<const double> frame) override;
    void add_missing(size_t stream, int64_t count, std::string_view cause) override;

    const Protocol& device_;
    double speed_;
    std::unique_ptr<Driver> signal_;
    std::vector<std::vector<Channel>> streams_;
    size_t stream_ = 0;
    std::vector<size_t> channels_;
    std::unique_ptr<Emulator> emulator_;
    PseudoTerminal terminal_;
    std::string unsent_;
    std::optional<double> start_s_;
    double busy_until_s_ = 0;
};

}  // namespace tactus
