// How usable each lead is, second by second.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace tactus {

enum class Quality { good, noisy, flat, clipped, lead_off };

inline constexpr std::array<std::string_view, 5> quality_names{"good", "noisy", "flat", "clipped", "lead-off"};

constexpr std::string_view quality_name(Quality quality) {
    return quality_names.at(static_cast<size_t>(quality));
}

struct QualitySecond {
    int64_t second = 0;
    std::vector<Quality> leads;

    bool operator==(const QualitySecond&) const = default;
};

}  // namespace tactus
