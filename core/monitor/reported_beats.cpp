#include "core/monitor/reported_beats.h"

#include <utility>

#include "core/analysis/models.h"
#include "core/analysis/strap_beats.h"
#include "core/monitor/alarm_limits.h"

namespace tactus {

ReportedBeats::ReportedBeats(std::span<const Channel> channels, PatientType type)
    : rate_hz_(channels[0].rate_hz),
      rhythm_(Models::built_in().intervals, type, Lookahead::live, shortest_pause_limit_s) {
    for (size_t i = 0; i < channels.size(); ++i) {
        if (is_reported_rate(channels[i])) rate_channels_.push_back(i);
        if (is_reported_rr(channels[i]) && !rr_channel_) rr_channel_ = i;
    }
}

std::vector<Event> ReportedBeats::push(std::span<const std::vector<double>> values, double end_s) {
    for (const size_t channel : rate_channels_) {
        if (values[channel].empty()) continue;
        const double bpm = values[channel].back();
        readings_.heart_rate_bpm = bpm > 0 ? std::optional(bpm) : std::nullopt;
    }
    if (!rr_channel_) return {};
    for (size_t left = values[*rr_channel_].size(); const double ms : values[*rr_channel_]) {
        const double reported_s = end_s - static_cast<double>(--left) / rate_hz_;
        follows_one_ &= !std::isnan(ms);
        if (ms > 0) take_interval(ms, reported_s);
    }
    if (last_beat_s_ && end_s - *last_beat_s_ > rhythm::longest_interruption_s) {
        rhythm_.interrupt();
        variability_ = {};
        readings_.rr_ms.reset();
        last_beat_s_.reset();
    }
    return rhythm_.take_events();
}

void ReportedBeats::take_interval(double ms, double reported_s) {
    readings_.rr_ms = ms;
    const Beat beat = reported_beat(ms, reported_s, std::exchange(follows_one_, true) ? last_beat_s_ : std::nullopt);
    if (beat.time_s <= last_beat_s_) return;
    last_beat_s_ = beat.time_s;
    rhythm_.add(beat);
    variability_.add(beat);
}

Readings ReportedBeats::readings(const EventKinds& running) const {
    Readings readings = readings_;
    if (readings.heart_rate_bpm) readings.rmssd_ms = variability_.rmssd_ms(running);
    return readings;
}

}  // namespace tactus
