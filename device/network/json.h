// JSON as Tactus writes it.
#pragma once

#include <nlohmann/json.hpp>

#include <cmath>
#include <optional>

namespace tactus {

using Json = nlohmann::ordered_json;

/// `null` for an absent value.
inline Json rounded(std::optional<double> value, int decimals) {
    if (!value) return nullptr;
    const double scale = std::pow(10, decimals);
    return std::round(*value * scale) / scale + 0.0;
}

/// On one line, unless an indent is given, and with the line's end. Bytes that are not UTF-8 are replaced.
inline std::string json_text(const Json& json, int indent = -1) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace tactus
