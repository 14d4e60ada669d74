#include <fmt/core.h>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/sync/node_clock.h"
#include "device/protocol/auto/auto.h"
#include "device/protocol/bitalino/bitalino.h"
#include "device/protocol/chestbelt/chestbelt.h"
#include "device/protocol/cyton/cyton.h"
#include "device/protocol/hr/hr.h"
#include "device/protocol/lsl/lsl.h"
#include "device/protocol/movesense/movesense.h"
#include "device/protocol/node/node.h"
#include "device/protocol/olimex/olimex.h"
#include "device/protocol/pic6116/pic6116.h"
#include "device/protocol/polar/polar.h"
#include "device/protocol/protocol.h"
#include "device/protocol/replay/replay.h"
#include "device/protocol/sim/sim.h"
#include "device/protocol/source_spec.h"
#include "device/protocol/text/text.h"

namespace tactus {

Setting wait_setting() {
    return {"wait", "Silence after opening a port", Setting::Kind::number, 0, 30, "s", "2"};
}

/// Opening the port resets an Arduino, and a Mega stays in its bootloader for as long as it is spoken to.
double silent_after_opening_s(const SourceSpec& spec) {
    // The reset comes a moment after the opening.
    constexpr double margin = 1.1;
    return spec.link()->kind == LinkAddress::Kind::serial ? margin * *spec.number("wait") : 0;
}

Setting sync_setting() {
    return choice_setting(
        "sync", "Clock method",
        {{sync_method_names[0], "Envelope"}, {sync_method_names[1], "Regulator"}, {sync_method_names[2], "Averaging"}});
}

Setting ki_setting() {
    return {"ki",  "The regulator's ki", Setting::Kind::number, Regulator::lowest_ki, Regulator::highest_ki, "", "",
            "1/64"};
}

std::span<const Setting> calibration_settings() {
    using enum Setting::Kind;
    static const std::vector<Setting> all{
        {"fast", "Its clock runs fast by", number, -20, 20, "%", "0"},
        {"counts_per_mv", "Counts in 1 mV", number, 0.001, 1000000000, "", "", "as the device says"},
        {"zero", "Count at 0 mV", number, -1000000000, 1000000000, "", "", "as the device says"},
        {"lag", "Its link makes it late by", number, -1000, 1000, "ms", "0"}};
    return all;
}

std::span<const Protocol> protocols() {
    static const std::vector<Protocol> all = [] {
        std::vector<Protocol> list{
            auto_protocol(),  text_protocol(),  pic6116_protocol(),   node_protocol(),     chestbelt_protocol(),
            hr_protocol(),    polar_protocol(), movesense_protocol(), bitalino_protocol(), olimex_protocol(),
            cyton_protocol(), lsl_protocol(),   replay_protocol(),    sim_protocol(),
        };
        for (Protocol& protocol : list) {
            if (protocol.has_link()) std::ranges::copy(calibration_settings(), std::back_inserter(protocol.settings));
        }
        return list;
    }();
    return all;
}

const Protocol* guess_protocol(std::string_view device_name, std::span<const std::string> services) {
    const Protocol* by_service = nullptr;
    for (const Protocol& protocol : protocols()) {
        if (!protocol.advertised_as.empty() && lowercase(device_name).starts_with(protocol.advertised_as))
            return &protocol;
        if (protocol.gatt && std::ranges::count(services, protocol.gatt->service) > 0) by_service = &protocol;
    }
    return by_service;
}

const Protocol& protocol_named(std::string_view name) {
    std::string names;
    for (const Protocol& protocol : protocols()) {
        if (protocol.name == lowercase(name)) return protocol;
        (names += names.empty() ? "" : ", ") += protocol.name;
    }
    throw InputError("no protocol '{}'; a source is PROTOCOL:ADDRESS, with one of {}", excerpt(name), names);
}

std::string describe_protocols() {
    std::string text = fmt::format(
        "SOURCE is PROTOCOL:ADDRESS[?setting=value&...], or the name of a remembered device.\n"
        "A device's ADDRESS is {}.\n",
        link_address.allowed());
    const auto describe = [&](std::span<const Setting> settings) {
        for (const Setting& setting : settings) {
            text += fmt::format("  {:<14}{}: {} (default: {})\n", setting.name, setting.title, setting.allowed(),
                                setting.usual.empty() ? setting.when_unset : setting.usual);
        }
    };
    for (const Protocol& protocol : protocols()) {
        text += fmt::format(
            "\n{}:  {}{}\n", protocol.name, protocol.title,
            protocol.address.kind == Setting::Kind::link ? "" : ". ADDRESS is " + protocol.address.allowed());
        describe(std::span(protocol.settings)
                     .first(protocol.settings.size() - (protocol.has_link() ? calibration_settings().size() : 0)));
    }
    text += "\nEvery device also has what `tactus-cli calibrate` and `tactus-cli lag` find:\n";
    describe(calibration_settings());
    return text;
}

}  // namespace tactus
