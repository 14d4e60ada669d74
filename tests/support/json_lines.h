// Reads the output of `tactus-cli monitor`.
#pragma once

#include <nlohmann/json.hpp>

#include "core/base/text.h"

namespace tactus::test {

/// The lines of one type, and of one bed if that is named.
inline std::vector<nlohmann::json> lines_of(const std::string& output, std::string_view type,
                                            std::string_view bed = {}) {
    std::vector<nlohmann::json> lines;
    for (const std::string_view text : split_words(output, "\n")) {
        nlohmann::json line = nlohmann::json::parse(text);
        if (line.at("type") == type && (bed.empty() || line.at("bed") == bed)) lines.push_back(std::move(line));
    }
    return lines;
}

}  // namespace tactus::test
