// Parses and writes source addresses.
#pragma once

#include <map>

#include "device/protocol/protocol.h"

namespace tactus {

/// A source as the user names it: `PROTOCOL:ADDRESS[?setting=value&…]`. What is not allowed throws InputError.
class SourceSpec {
public:
    SourceSpec(const Protocol& protocol, std::string_view address);
    static SourceSpec parse(std::string_view text);

    void set(std::string_view setting, std::string_view value);

    const Protocol& protocol() const { return *protocol_; }
    const std::string& address() const { return address_; }

    /// Empty for a source that is no device.
    std::optional<LinkAddress> link() const;

    /// As set, or else the default; empty where there is neither.
    std::string value(std::string_view setting) const;
    std::optional<double> number(std::string_view setting) const;
    bool flag(std::string_view setting) const { return value(setting) == "on"; }

    bool has_setting(std::string_view setting) const;
    bool is_set(std::string_view setting) const { return values_.contains(setting); }

    /// `PROTOCOL:ADDRESS`, which is what a device is known by.
    std::string device() const;
    std::string text() const;

private:
    const Setting& declared(std::string_view setting) const;

    const Protocol* protocol_;
    std::string address_;
    std::map<std::string_view, std::string> values_;
};

}  // namespace tactus
