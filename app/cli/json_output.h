// Prints JSON results.
#pragma once

#include <fmt/core.h>

#include "device/network/json.h"

namespace tactus::cli {

inline void print_json(const Json& json, int indent = -1) {
    fmt::print("{}", json_text(json, indent));
    std::fflush(stdout);
}

}  // namespace tactus::cli
