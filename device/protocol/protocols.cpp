#include <fmt/core.h>

#include "core/signal/input_error.h"
#include "core/signal/text.h"
#include "device/protocol/protocol.h"
#include "device/protocol/replay/replay.h"
#include "device/protocol/sim/sim.h"
#include "device/protocol/text/text.h"

namespace tactus {

std::span<const Protocol> protocols() {
    static const std::vector<Protocol> all{
        text_protocol(),
        replay_protocol(),
        sim_protocol(),
    };
    return all;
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
    std::string text = "SOURCE is PROTOCOL:ADDRESS[?setting=value&...]\n";
    for (const Protocol& protocol : protocols()) {
        text += fmt::format("\n{}:  {}. ADDRESS is {}\n", protocol.name, protocol.title, protocol.address.allowed());
        for (const Setting& setting : protocol.settings) {
            text += fmt::format("  {:<14}{}: {} (default: {})\n", setting.name, setting.title, setting.allowed(),
                                setting.usual.empty() ? setting.when_unset : setting.usual);
        }
    }
    return text;
}

}  // namespace tactus
