#include "device/protocol/setting.h"

#include <fmt/core.h>

#include <cmath>

#include "core/base/text.h"
#include "device/transport/transport.h"

namespace tactus {

std::optional<std::string> Setting::read(std::string_view text) const {
    const std::string word = lowercase(trimmed(text));
    switch (kind) {
        case Kind::number:
        case Kind::whole_number: {
            const std::optional<double> value = parse_number(word);
            if (!value || *value < lowest || *value > highest) return std::nullopt;
            if (kind == Kind::whole_number && *value != std::round(*value)) return std::nullopt;
            return word;
        }
        case Kind::flag:
            if (word == "on" || word == "yes" || word == "true" || word == "1") return "on";
            if (word == "off" || word == "no" || word == "false" || word == "0") return "off";
            return std::nullopt;
        case Kind::choice:
            for (const Choice& choice : choices) {
                if (choice.name == word) return word;
            }
            return std::nullopt;
        case Kind::link: {
            const auto link = LinkAddress::parse(text);
            return link && !word.empty() ? std::optional(link->text()) : std::nullopt;
        }
        case Kind::stream:
        case Kind::record:
            break;
    }
    return word.empty() ? std::nullopt : std::optional(std::string(text));
}

std::string Setting::allowed() const {
    switch (kind) {
        case Kind::number:
        case Kind::whole_number:
            return fmt::format("a {}number from {} to {}{}{}", kind == Kind::number ? "" : "whole ", lowest, highest,
                               unit.empty() ? "" : " ", unit);
        case Kind::flag:
            return "on or off";
        case Kind::link:
            return "a serial port such as /dev/ttyUSB0, spp/00:11:22:33:44:55, ble/00:11:22:33:44:55 or tcp/HOST:PORT";
        case Kind::stream:
            return "a stream's name, or its type";
        case Kind::record:
            return "the path of a record";
        case Kind::choice:
            break;
    }
    std::string names;
    for (const Choice& choice : choices) (names += names.empty() ? "one of " : ", ") += choice.name;
    return names;
}

}  // namespace tactus
