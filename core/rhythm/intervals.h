// Measures PR, QRS, QT, QTc and ST on one beat.
#pragma once

#include <optional>

#include "core/signal/beat.h"

namespace tactus {

/// What is read off one beat. A value is absent if a mark or an interval that it needs is.
struct Intervals {
    std::optional<double> pr_ms;
    std::optional<double> qrs_ms;
    std::optional<double> qt_ms;
    std::optional<double> qtc_ms;  ///< Fridericia
    std::optional<double> qtc_bazett_ms;
    std::optional<double> st_level;
};

struct NamedInterval {
    std::string_view name;
    std::optional<double> Intervals::*value;
};

inline constexpr std::array<NamedInterval, 6> named_intervals{{
    {"pr_ms", &Intervals::pr_ms},
    {"qrs_ms", &Intervals::qrs_ms},
    {"qt_ms", &Intervals::qt_ms},
    {"qtc_ms", &Intervals::qtc_ms},
    {"qtc_bazett_ms", &Intervals::qtc_bazett_ms},
    {"st_level", &Intervals::st_level},
}};

/// On the beat's clearest lead.
Intervals measure_intervals(const Beat& beat);

}  // namespace tactus
