#include <chrono>
#include <thread>

#include "app/cli/command.h"
#include "app/interruption.h"
#include "core/base/input_error.h"
#include "device/emulation/emulated_port.h"
#include "device/transport/port_list.h"

namespace tactus::cli {
namespace {

using namespace std::chrono_literals;

struct EmulateOptions {
    std::string protocol;
    std::string from = "sim:normal";
    std::string lead;
    std::optional<double> rate_hz;
    std::optional<double> speed;
    bool loop = false;
    std::optional<double> drop;
    std::optional<double> corrupt;
    std::optional<double> bunch_s;
    std::optional<double> stall_s;
    std::optional<double> delay_s;
    std::optional<double> jitter_s;
    std::optional<double> return_delay_s;
    std::optional<double> link;
    std::optional<double> turn_every_s;
    std::optional<double> bootloader_s;
    std::optional<double> tcp_port;
    bool any_baud = false;
};

SourceSpec signal_of(const EmulateOptions& options) {
    const bool is_source = options.from.starts_with("sim:") || options.from.starts_with("replay:");
    const Protocol& replay = protocol_named("replay");
    SourceSpec spec = is_source ? SourceSpec::parse(options.from) : SourceSpec(replay, options.from);
    if (options.rate_hz) spec.set("rate", fmt::format("{}", *options.rate_hz));
    if (options.loop && &spec.protocol() == &replay) spec.set("loop", "on");
    return spec;
}

SourceSpec device_of(const EmulateOptions& options) {
    const std::string& text = options.protocol;
    const size_t question = std::min(text.find('?'), text.size());
    const Protocol& protocol = protocol_named(text.substr(0, std::min(text.find(':'), question)));
    if (!protocol.make_emulator) throw InputError("{}: is no device; give it to --from", protocol.name);
    return SourceSpec::parse(fmt::format("{}:emulated{}", protocol.name, text.substr(question)));
}

int run(const EmulateOptions& options) {
    const LinkFaults faults{options.drop.value_or(0),           options.corrupt.value_or(0),
                            options.bunch_s.value_or(0),        options.stall_s.value_or(0),
                            options.delay_s.value_or(0),        options.jitter_s.value_or(0),
                            options.return_delay_s.value_or(0), options.link.value_or(0)};
    PortOptions port{options.any_baud, options.bootloader_s.value_or(0)};
    if (options.tcp_port) port.tcp_port = static_cast<uint16_t>(*options.tcp_port);
    const SourceSpec device = usage([&] { return device_of(options); });
    EmulatedPort emulation(
        device, usage([&] { return signal_of(options); }),
        {options.lead, options.speed.value_or(1), faults, options.turn_every_s.value_or(0), steady_s}, port);
    std::optional<ListedPort> listed;
    if (!port.tcp_port && !device.protocol().gatt)
        listed.emplace(emulation.path(), fmt::format("Emulated: {}", device.protocol().title));
    const Interruption interruption;
    fmt::print("{}\n", emulation.path());
    std::fflush(stdout);
    report(fmt::format("read it with --source '{}'", emulation.source_text()));

    while (!interruption.happened() && emulation.advance(steady_s())) std::this_thread::sleep_for(1ms);
    return 0;
}

}  // namespace

Command emulate_command() {
    const auto options = std::make_shared<EmulateOptions>();
    std::string names;
    for (const Protocol& protocol : protocols()) {
        if (protocol.make_emulator) (names += names.empty() ? "" : ", ") += protocol.name;
    }
    return {
        "emulate",
        "Act as a device on a pseudo-terminal, whose path is the first line of output",
        {{"PROTOCOL", fmt::format("One of {}; settings may follow, as in 'pic6116?mode=binary&fast=2'", names),
          &options->protocol, true},
         {"--from", "What it measures: a record, or sim:RHYTHM (default: sim:normal)", &options->from},
         {"--lead", "Send this channel alone: an index from 0, or a name", &options->lead},
         {"--rate",
          "The sample rate in Hz, where the record does not give it",
          &options->rate_hz,
          false,
          {{0.001, 1e6}}},
         {"--speed", "Send this many times as fast as life", &options->speed, false, {{0.01, 1000}}},
         {"--loop", "Start the record again at its end", &options->loop},
         {"--drop", "The chance that a byte is lost; for a BLE sensor, a packet", &options->drop, false, {{0, 1}}},
         {"--corrupt", "The chance that a byte has a bit flipped", &options->corrupt, false, {{0, 1}}},
         {"--bunch", "Deliver in bursts, this many seconds apart", &options->bunch_s, false, {{0, 60}}},
         {"--stall", "Hold everything back for this many seconds, after each ten", &options->stall_s, false, {{0, 60}}},
         {"--delay", "Seconds that the link takes each way", &options->delay_s, false, {{0, 5}}},
         {"--jitter", "The mean of a further, random delay each way", &options->jitter_s, false, {{0, 5}}},
         {"--return-delay", "A further delay on the way to the host alone", &options->return_delay_s, false, {{0, 5}}},
         {"--link", "Hold the link to this many bit/s, at ten a byte", &options->link, false, {{50, 12e6}}},
         {"--turn-every",
          "Turn the device this many seconds apart, together with any other emulator that has the same option",
          &options->turn_every_s,
          false,
          {{3, 86400}}},
         {"--bootloader",
          "Start only after this many seconds without a byte from the host, as an Arduino Mega does",
          &options->bootloader_s,
          false,
          {{0, 30}}},
         {"--any-baud", "Do not garble the bytes while the port's speed differs from the device's baud setting",
          &options->any_baud},
         {"--tcp",
          "Listen on this port of 127.0.0.1, as a Wi-Fi board would; 0 picks a free one",
          &options->tcp_port,
          false,
          {{0, 65535}}}},
        [options] { return run(*options); },
        "The signal starts when the port is first opened. At the end of a record the device is unplugged."};
}

}  // namespace tactus::cli
