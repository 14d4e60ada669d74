#include <unistd.h>

#include <iostream>
#include <map>

#include "app/cli/command.h"
#include "app/cli/json_output.h"
#include "app/cli/listening.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "device/acquisition/device_store.h"
#include "device/transport/bluetooth.h"
#include "device/transport/lsl_inlet.h"
#include "device/transport/pairing.h"
#include "device/transport/port_list.h"

namespace tactus::cli {
namespace {

struct DevicesOptions {
    std::optional<double> scan_s;
    bool lsl = false;
    std::string pair;
    std::string pin;
};

/// Until the time is up, or the device with the address `wanted` is found.
std::map<std::string, NearbyDevice> scan(const Listening& listening, double seconds, const std::string& wanted = {}) {
    std::map<std::string, NearbyDevice> found;
    bool ended = false;
    const auto running = scan_bluetooth(
        seconds, [&](const NearbyDevice& device) { found[device.address.place] = device; },
        [&](const std::string& problem) {
            if (!problem.empty()) report(problem);
            ended = true;
        });
    listening.wait(seconds + 1, [&] { return ended || found.contains(wanted); });
    return found;
}

Json bluetooth_devices(double seconds) {
    Json list = Json::array();
    for (const auto& [mac, device] : scan(Listening(), seconds)) {
        const Protocol* protocol = guess_protocol(device.name, device.services);
        list.push_back({{"address", device.address.text()},
                        {"name", device.name},
                        {"strength_dbm", device.strength_dbm ? Json(*device.strength_dbm) : Json()},
                        {"protocol", protocol ? Json(protocol->name) : Json()}});
    }
    return list;
}

Json lsl_streams() {
    constexpr double answering_s = 2;
    const Listening listening;
    const LslSearch search;
    listening.wait(answering_s, [] { return false; });
    Json list = Json::array();
    for (const LslStream& stream : search.streams())
        list.push_back(
            {{"name", stream.name}, {"type", stream.type}, {"host", stream.host}, {"is_signal", stream.is_signal}});
    return list;
}

std::optional<std::string> typed_after(std::string_view prompt) {
    report(prompt);
    std::string line;
    if (isatty(STDIN_FILENO) != 1 || !std::getline(std::cin, line)) return std::nullopt;
    return std::string(trimmed(line));
}

void ask_in_terminal(const PairingQuestion& question, const std::string& given) {
    using enum PairingQuestion::Kind;
    if (question.kind == display) return report(fmt::format("type {} on the device", question.code));
    if (question.kind != comparison)
        return question.answer(
            given.empty() ? typed_after("the device needs its PIN; type it here, or give it with --pin") : given);
    const bool agrees =
        given == question.code ||
        lowercase(typed_after(fmt::format("does the device show {}? (y/n)", question.code)).value_or(""))
            .starts_with('y');
    question.answer(agrees ? std::optional(question.code) : std::nullopt);
}

void pair(const DevicesOptions& options) {
    constexpr double longest_pairing_s = 100;
    const std::optional<LinkAddress> address =
        LinkAddress::parse(options.pair.find('/') == std::string::npos ? "ble/" + options.pair : options.pair);
    if (!address || !address->is_radio())
        throw UsageError("--pair needs a Bluetooth address such as 00:11:22:33:44:55");
    const Listening listening;
    if (const std::string problem = bluetooth_problem(); !problem.empty()) throw InputError("{}", problem);
    scan(listening, looking_around_s, address->place);
    set_pairing_handler([pin = options.pin](const PairingQuestion& question) {
        ask_in_terminal(question, pin);
        return nullptr;
    });
    std::optional<std::string> problem;
    const auto pairing =
        start_pairing(address->place, [&](const PairingOutcome& outcome) { problem = outcome.problem; });
    listening.wait(longest_pairing_s, [&] { return problem.has_value(); });
    if (problem != "") throw InputError("{}: {}", address->place, problem.value_or("pairing did not finish"));
    report(address->place + ": paired");
}

int run(const DevicesOptions& options) {
    if (options.pair.empty() && !options.pin.empty()) throw UsageError("--pin needs --pair");
    if (!options.pair.empty()) pair(options);
    Json json{{"remembered", Json::array()}, {"serial", Json::array()}};
    for (const auto& [name, source] : DeviceStore().devices())
        json["remembered"].push_back({{"name", name}, {"source", source.text()}});
    for (const SerialPortInfo& port : list_serial_ports()) {
        json["serial"].push_back({{"address", port.path},
                                  {"name", port.description},
                                  {"problem", port.problem.empty() ? Json() : Json(port.problem)}});
    }
    if (options.scan_s) json["bluetooth"] = bluetooth_devices(*options.scan_s);
    if (options.lsl) json["lsl"] = lsl_streams();
    print_json(json);
    return 0;
}

}  // namespace

Command devices_command() {
    const auto options = std::make_shared<DevicesOptions>();
    return {"devices",
            "Remembered devices, serial ports and Bluetooth devices nearby, as JSON",
            {{"--scan", "Look for Bluetooth devices for this many seconds", &options->scan_s, false, {{0.1, 120}}},
             {"--lsl", "List the Lab Streaming Layer streams on the network too", &options->lsl},
             {"--pair", "First pair with the Bluetooth device at this address", &options->pair},
             {"--pin", "Its PIN; without this, it is asked for in the terminal", &options->pin}},
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
