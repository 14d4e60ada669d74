// Whose heart it is, which sets how fast its waves are and which rates are usual.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace tactus {

enum class PatientType : uint8_t { adult, child, infant, rat, mouse };

/// In beats a minute.
struct RateLimits {
    int extreme_low, low, high, extreme_high;
};

struct PatientInfo {
    std::string_view name;
    std::string_view title;
    double speed;  ///< how many times as fast as an adult's its waves are; the analysis slows the signal by this
    RateLimits limits;
    int highest_bpm;  ///< that is shown
};

/// A rodent's QRS complex lasts a fifth or an eighth as long as an adult's, and its resting rate is about that many
/// times as high. A child's limits are those that monitors start with in their paediatric and neonatal modes.
inline constexpr std::array<PatientInfo, 5> patient_types{{
    {"adult", "Adult", 1, {40, 50, 120, 140}, 300},
    {"child", "Child", 1.25, {55, 75, 160, 180}, 350},
    {"infant", "Infant", 1.5, {80, 100, 200, 220}, 400},
    {"rat", "Rat", 5, {200, 250, 500, 580}, 800},
    {"mouse", "Mouse", 8, {300, 400, 750, 790}, 800},
}};

constexpr const PatientInfo& patient_info(PatientType type) {
    return patient_types.at(static_cast<size_t>(type));
}

constexpr std::optional<PatientType> patient_type_named(std::string_view name) {
    const auto* found = std::ranges::find(patient_types, name, &PatientInfo::name);
    if (found == patient_types.end()) return std::nullopt;
    return static_cast<PatientType>(found - patient_types.begin());
}

}  // namespace tactus
