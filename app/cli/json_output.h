// Prints JSON results.
#pragma once

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <optional>

namespace tactus::cli {

using Json = nlohmann::ordered_json;

/// `null` for an absent value.
inline Json rounded(std::optional<double> value, int decimals) {
    if (!value) return nullptr;
    const double scale = std::pow(10, decimals);
    return std::round(*value * scale) / scale + 0.0;
}

/// On one line, unless an indent is given.
inline void print_json(const Json& json, int indent = -1) {
    fmt::print("{}\n", json.dump(indent, ' ', false, Json::error_handler_t::replace));
    std::fflush(stdout);
}

}  // namespace tactus::cli
