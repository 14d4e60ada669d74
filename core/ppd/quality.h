#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "core/ppd/lead/lead.h"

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

namespace ppd {

/// What the beat finder made of the seconds around the one being judged.
struct HeartEvidence {
    bool beats_nearby = false;
    float agreement = 1;  ///< of this lead with the verdicts
    float doubt = 0;
};

Quality judge_quality(const Lead& lead, const Channel& channel, int64_t second, const HeartEvidence& evidence);

}  // namespace ppd
}  // namespace tactus
