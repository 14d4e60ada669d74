#include "core/record/xdf/clock_offsets.h"

#include "core/base/statistics.h"

namespace tactus::xdf {
namespace {

/// Offsets are measured to a few ms, and drift by less between two measurements. A larger step is a reset.
constexpr double reset_step_s = 1;

/// No quartz is this far off, so a steeper line is the noise of a few measurements.
constexpr double steepest_drift = 1e-3;

/// Offsets are measured every 5 s, so a clock's samples reach a little past its first and last.
constexpr double offset_reach_s = 10;

/// The time between two resets.
struct ClockEpoch {
    ClockOffset first;
    double last_s = 0;
    double offset_s = 0;  ///< at the first
    double drift = 0;

    double distance_s(double stamp_s) const {
        return std::max({first.time_s - stamp_s - offset_reach_s, stamp_s - last_s - offset_reach_s, 0.0});
    }
};

bool is_reset(const ClockOffset& before, const ClockOffset& after) {
    return after.time_s < before.time_s - reset_step_s || std::abs(after.offset_s - before.offset_s) > reset_step_s;
}

/// The slope is the median of those between offsets half the epoch apart.
ClockEpoch fit_epoch(std::span<const ClockOffset> offsets) {
    ClockEpoch epoch{offsets.front(), offsets.back().time_s};
    std::vector<double> slopes;
    const size_t half = (offsets.size() + 1) / 2;
    for (size_t i = half; i < offsets.size(); ++i) {
        if (const double span_s = offsets[i].time_s - offsets[i - half].time_s; span_s > 0)
            slopes.push_back((offsets[i].offset_s - offsets[i - half].offset_s) / span_s);
    }
    if (!slopes.empty()) epoch.drift = std::clamp(median(slopes), -steepest_drift, steepest_drift);
    std::vector<double> levels;
    for (const ClockOffset& offset : offsets)
        levels.push_back(offset.offset_s - epoch.drift * (offset.time_s - epoch.first.time_s));
    epoch.offset_s = median(levels);
    return epoch;
}

std::vector<ClockEpoch> find_epochs(std::span<const ClockOffset> offsets) {
    std::vector<ClockEpoch> epochs;
    std::vector<ClockOffset> current;
    for (size_t i = 0; i < offsets.size(); ++i) {
        if (!current.empty() && is_reset(current.back(), offsets[i])) {
            const bool is_outlier = i + 1 < offsets.size() && !is_reset(current.back(), offsets[i + 1]);
            if (is_outlier) continue;
            epochs.push_back(fit_epoch(current));
            current.clear();
        }
        current.push_back(offsets[i]);
    }
    if (!current.empty()) epochs.push_back(fit_epoch(current));
    return epochs;
}

}  // namespace

void apply_clock_offsets(std::span<const ClockOffset> offsets, Stamps& stamps) {
    const std::vector<ClockEpoch> epochs = find_epochs(offsets);
    if (epochs.empty() || stamps.empty()) return;
    auto epoch = epochs.begin();
    double previous_s = stamps[0];
    for (size_t i = 0; i < stamps.size(); ++i) {
        const double stamp_s = stamps[i];
        for (; epoch + 1 != epochs.end(); ++epoch) {
            const ClockEpoch& next = epoch[1];
            const double nearer_by_s = epoch->distance_s(stamp_s) - next.distance_s(stamp_s);
            // A stamp that suits both clocks goes by a step like the reset's, or else by its place in the file.
            const bool steps_too =
                stamp_s < previous_s - reset_step_s ||
                (stamp_s > previous_s + reset_step_s && stamp_s > epoch->last_s && next.offset_s < epoch->offset_s);
            const bool lies_after = next.first.samples_before > 0 && i >= next.first.samples_before;
            if (nearer_by_s < 0 || (nearer_by_s == 0 && !steps_too && !lies_after)) break;
            previous_s = stamp_s;
        }
        previous_s = stamp_s;
        stamps[i] += epoch->offset_s + epoch->drift * (stamp_s - epoch->first.time_s);
    }
}

}  // namespace tactus::xdf
