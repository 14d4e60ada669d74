// Ten seconds of the standard leads, in millivolts and at one rate.
#pragma once

#include "core/record/record.h"
#include "core/signal/lead_names.h"

namespace tactus::resting {

inline constexpr double rate_hz = 500;
inline constexpr double length_s = 10;

inline int64_t samples_in(double time_s) {
    return std::llround(time_s * rate_hz);
}

/// A run of samples for each lead, which is empty where there is no such lead.
using Traces = std::array<std::vector<float>, lead::count>;

struct TwelveLeads {
    Traces traces;
    std::array<bool, lead::count> is_derived{};
    double start_s = 0;  ///< in its record
    std::vector<std::string> warnings;
};

/// How many of the standard leads the channels name.
size_t count_standard_leads(std::span<const Channel> channels);

/// From `start_s` on, or the record's last ten seconds if fewer are left. Limb leads that are missing are derived from
/// any two others. Throws InputError unless two calibrated standard leads have a signal there.
TwelveLeads read_twelve_leads(Record& record, double start_s);

/// A limb lead is the heart's vector in the frontal plane, seen along this: x to the left and y to the feet.
struct LimbAxis {
    double x, y;
};

inline constexpr std::array<LimbAxis, 6> limb_axes{
    {{1, 0}, {0.5, 0.8660254}, {-0.5, 0.8660254}, {-0.75, -0.4330127}, {0.75, -0.4330127}, {0, 0.8660254}}};

}  // namespace tactus::resting
