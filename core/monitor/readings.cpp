#include "core/monitor/readings.h"

namespace tactus {
namespace {

constexpr size_t beats_in_median = 9;

}  // namespace

void BeatReadings::add_announced(const Beat& beat) {
    heart_rate_.add(beat);
    last_rr_s_ = beat.rr_s;
    if (beat.rr_s) intervals_s_.add(static_cast<float>(*beat.rr_s));
}

void BeatReadings::add_described(const Beat& beat) {
    described_.push_back(measure_intervals(beat));
    if (described_.size() > beats_in_median) described_.pop_front();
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
    for (const NamedInterval& interval : named_intervals) {
        std::vector<double> values;
        for (const Intervals& beat : described_) {
            if (beat.*interval.value) values.push_back(*(beat.*interval.value));
        }
        if (values.size() < 2 || 2 * values.size() <= described_.size()) continue;
        readings.intervals.*interval.value = median(values) * (interval.value == &Intervals::st_level ? 1 : time_scale);
    }
    return readings;
}

}  // namespace tactus
