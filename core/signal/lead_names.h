// The twelve standard leads, and the ways in which files spell them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace tactus {

/// Places in the usual order.
namespace lead {
enum : uint8_t { i, ii, iii, avr, avl, avf, v1, v2, v3, v4, v5, v6, count };
}

inline constexpr std::array<std::string_view, lead::count> lead_names{"I",  "II", "III", "aVR", "aVL", "aVF",
                                                                      "V1", "V2", "V3",  "V4",  "V5",  "V6"};

/// `II`, `ECG Lead ii`, `MLII`, `DII` and `MDC_ECG_LEAD_II` are one lead, and so are `V1` and `C1`.
std::optional<size_t> standard_lead_named(std::string_view name);

}  // namespace tactus
