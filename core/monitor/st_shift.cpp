#include "core/monitor/st_shift.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

/// Several breaths, and time for fresh electrodes to settle.
constexpr size_t seconds_of_baseline = 30;

}  // namespace

std::optional<StLevel> StShift::follow(std::span<const StLevel> levels, double now_s) {
    std::optional<StLevel> furthest;
    for (const StLevel& level : levels) {
        Lead& lead = leads_[level.lead];
        if (!lead.baseline_mv && now_s >= lead.next_s) {
            lead.next_s = now_s + 1;
            lead.first_mv.push_back(level.millivolts);
            if (lead.first_mv.size() == seconds_of_baseline) lead.baseline_mv = median(lead.first_mv);
        }
        if (!lead.baseline_mv) continue;
        const double shift_mv = level.millivolts - *lead.baseline_mv;
        if (!furthest || std::abs(shift_mv) > std::abs(furthest->millivolts)) furthest = {level.lead, shift_mv};
    }
    return furthest;
}

}  // namespace tactus
