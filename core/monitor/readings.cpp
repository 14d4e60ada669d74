#include "core/monitor/readings.h"

namespace tactus {
namespace {

constexpr size_t beats_in_median = 9;

/// A normal beat from longer ago than this says nothing of the intervals now. Bigeminy at 60 a minute keeps nine.
constexpr double oldest_measured_s = 20;

/// A rhythm is not named, and ectopy is not counted, on fewer.
constexpr size_t fewest_classed_beats = 3;

constexpr double minute_s = 60;

}  // namespace

void BeatReadings::add_announced(const Beat& beat) {
    heart_rate_.add(beat);
    last_rr_s_ = beat.rr_s;
    if (beat.rr_s) intervals_s_.add(static_cast<float>(*beat.rr_s));
}

void BeatReadings::add_described(const Beat& beat) {
    if (beat.waves.empty()) return;
    ++classed_beats_;
    if (beat.label == 'V') ventricular_s_.push_back(beat.time_s);
    std::erase_if(ventricular_s_, [&](double time_s) { return time_s <= beat.time_s - minute_s; });
    if (beat.label == 'N') normal_.push_back({beat.time_s, measure_intervals(beat)});
    std::erase_if(normal_, [&](const Measured& one) { return one.time_s < beat.time_s - oldest_measured_s; });
    if (normal_.size() > beats_in_median) normal_.pop_front();
}

Readings BeatReadings::at(double now_s, double time_scale) const {
    return with_rate(heart_rate_.bpm(now_s), time_scale);
}

Readings BeatReadings::overall(double time_scale) const {
    return with_rate(intervals_s_.empty() ? std::nullopt : std::optional(60 / mean(intervals_s_.values())), time_scale);
}

Readings BeatReadings::with_rate(std::optional<double> bpm, double time_scale) const {
    if (!bpm) return {};
    Readings readings{.heart_rate_bpm = *bpm / time_scale};
    if (last_rr_s_) readings.rr_ms = 1000 * *last_rr_s_ * time_scale;
    if (classed_beats_ >= fewest_classed_beats) readings.pvcs_per_min = static_cast<double>(ventricular_s_.size());
    for (const NamedInterval& interval : named_intervals) {
        std::vector<double> values;
        for (const auto& [time_s, beat] : normal_) {
            if (beat.*interval.value) values.push_back(*(beat.*interval.value));
        }
        if (values.size() < 2 || 2 * values.size() <= normal_.size()) continue;
        readings.intervals.*interval.value = median(values) * (interval.value == &Intervals::st_level ? 1 : time_scale);
    }
    return readings;
}

}  // namespace tactus
