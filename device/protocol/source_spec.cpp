#include "device/protocol/source_spec.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"

namespace tactus {
namespace {

std::string names_of(const std::vector<Setting>& settings) {
    std::string names;
    for (const Setting& setting : settings) (names += names.empty() ? "" : ", ") += setting.name;
    return names;
}

}  // namespace

SourceSpec::SourceSpec(const Protocol& protocol, std::string_view address) : protocol_(&protocol) {
    const auto accepted = protocol.address.read(address.empty() ? protocol.address.usual : address);
    if (!accepted) {
        throw InputError("{}:{}: the address must be {}", protocol.name, excerpt(address), protocol.address.allowed());
    }
    address_ = *accepted;
    if (protocol.gatt && address_.starts_with("spp/")) throw InputError("{}: this is a BLE sensor; use ble/", device());
}

SourceSpec SourceSpec::parse(std::string_view text) {
    const size_t colon = std::min(text.find(':'), text.size());
    const Protocol& protocol = protocol_named(text.substr(0, colon));
    const std::string_view rest = text.substr(std::min(colon + 1, text.size()));
    size_t question = rest.rfind('?');

    // A file's or a stream's name may hold a question mark.
    const bool is_any_text =
        protocol.address.kind == Setting::Kind::record || protocol.address.kind == Setting::Kind::stream;
    if (is_any_text && rest.find('=', question) == std::string_view::npos) {
        question = std::string_view::npos;
    }
    SourceSpec spec(protocol, rest.substr(0, question));
    if (question == std::string_view::npos) return spec;
    for (const std::string_view pair : split_words(rest.substr(question + 1), "&")) {
        const size_t equals = pair.find('=');
        spec.set(lowercase(pair.substr(0, equals)), equals == std::string_view::npos ? "" : pair.substr(equals + 1));
    }
    return spec;
}

std::optional<LinkAddress> SourceSpec::link() const {
    if (protocol_->address.kind == Setting::Kind::stream) return LinkAddress{LinkAddress::Kind::lsl, address_};
    return protocol_->has_link() ? LinkAddress::parse(address_) : std::nullopt;
}

const Setting& SourceSpec::declared(std::string_view setting) const {
    const auto found = std::ranges::find(protocol_->settings, setting, &Setting::name);
    if (found == protocol_->settings.end()) {
        throw InputError("{}:{}: no setting '{}'; there are {}", protocol_->name, address_, excerpt(setting),
                         names_of(protocol_->settings));
    }
    return *found;
}

void SourceSpec::set(std::string_view setting, std::string_view value) {
    const Setting& declaration = declared(setting);
    const auto accepted = declaration.read(value);
    if (!accepted) {
        throw InputError("{}:{}: {} must be {}, not '{}'", protocol_->name, address_, setting, declaration.allowed(),
                         excerpt(value));
    }
    values_[declaration.name] = *accepted;
}

std::string SourceSpec::value(std::string_view setting) const {
    const auto found = values_.find(setting);
    return found == values_.end() ? std::string(declared(setting).usual) : found->second;
}

std::optional<double> SourceSpec::number(std::string_view setting) const {
    return parse_number(value(setting));
}

bool SourceSpec::has_setting(std::string_view setting) const {
    return std::ranges::count(protocol_->settings, setting, &Setting::name) > 0;
}

std::string SourceSpec::device() const {
    return fmt::format("{}:{}", protocol_->name, address_);
}

std::string SourceSpec::text() const {
    std::string text = device();
    char separator = '?';
    for (const Setting& setting : protocol_->settings) {
        if (value(setting.name) == setting.usual) continue;
        text += fmt::format("{}{}={}", separator, setting.name, value(setting.name));
        separator = '&';
    }
    return text;
}

}  // namespace tactus
