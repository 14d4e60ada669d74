#include "device/bed/live_readings.h"

#include <algorithm>

#include "core/monitor/joined_readings.h"

namespace tactus {
namespace {

/// Two sensors' times for one beat differ by less than this.
constexpr double same_beat_s = 0.15;

/// Well before an alarm that lost its signal would be taken to have ended.
constexpr double blind_after_s = 1.5;

using Sight = AlarmBoard::Sight;

bool is_waveform(const StreamNews& stream) {
    return !stream.is_capture() && std::ranges::any_of(stream.stream->channels, shows_the_heart);
}

/// How many times faster the samples come than they are taken to.
double speed_of(const SourceStatus& source) {
    return source.suspected_hz && source.rate_hz ? *source.suspected_hz / *source.rate_hz : 1;
}

std::optional<double> measured_bpm(const Readings& readings, const SourceStatus& source) {
    return readings.heart_rate_bpm ? std::optional(*readings.heart_rate_bpm * speed_of(source)) : std::nullopt;
}

/// False for an extreme rate that only a wrong sample rate has made.
bool is_believed(EventKind kind, const Readings& readings, const SourceStatus& source, const RateLimits& limits) {
    if (!source.suspected_hz) return true;
    const std::optional<double> bpm = measured_bpm(readings, source);
    if (kind == EventKind::extreme_brady) return bpm && *bpm < limits.extreme_low;
    return kind != EventKind::extreme_tachy || (bpm && *bpm > limits.extreme_high);
}

/// With no waveform of the heart, a pulse or a breathing rate is all that there is to see.
Sight sight_of(const Readings& readings, const SourceStatus& source, bool has_waveform) {
    const EventKinds& events = readings.events;
    if (events.has(EventKind::lead_off) || source.without_data_s > blind_after_s) return Sight::no_signal;
    const bool has_rhythm = readings.heart_rate_bpm || events.has(EventKind::vf) || events.has(EventKind::asystole);
    const bool has_other_rate = !has_waveform && (readings.pulse_bpm || readings.breaths_per_min);
    return has_rhythm || has_other_rate ? Sight::rhythm : Sight::signal;
}

}  // namespace

void LiveReadings::update(std::span<const OpenSource> sources, Now now, BedNews& news) {
    std::erase_if(starts_s_, [&](const auto& entry) { return !find_source(sources, entry.first->source); });
    live_.clear();
    new_events_.clear();
    alarm_bpm_.reset();
    sight_ = sources.empty() ? Sight::no_source : Sight::no_signal;
    const auto counts = [&](const StreamNews& one) {
        return stands_for_patient(*find_source(sources, one.stream->source), sources);
    };
    has_waveform_ = std::ranges::any_of(news.streams, [&](const auto& one) { return counts(one) && is_waveform(one); });
    std::map<SourceId, bool> is_heard;
    const StreamNews* best = nullptr;
    std::tuple<bool, bool, bool, bool, SourceId> best_rank;
    chosen_ = {};
    std::vector<TimedReadings> fresh;
    for (const StreamNews& one : news.streams) {
        const SourceId source = one.stream->source;
        const SourceStatus& status = find_source(sources, source)->status;
        const double start_s = starts_s_.try_emplace(one.stream, one.stream->start_s + ahead_s_).first->second;
        if (!counts(one)) continue;
        const double age_s = one.is_capture() ? 0 : now.boot_time_s - one.heard_s;
        const bool is_fresh = status.has_signal() && age_s <= stale_after_s;
        is_heard[source] |= age_s <= stale_after_s + 1 / one.rate_hz;
        if (!one.is_capture()) {
            take_for_alarms(one, status, is_fresh);
            if (is_fresh && !status.wrong_hz) fresh.push_back({&one.readings, one.latest, one.rate_hz});
            const double latest_s = start_s + static_cast<double>(one.latest.sample) / one.rate_hz;
            ahead_s_ = std::max(ahead_s_, latest_s - now.acquisition_s);
        }

        // What is read off a waveform goes before what a strap reports, which has no intervals.
        const bool has_result = one.readings.heart_rate_bpm || one.readings.events.has(EventKind::vf);
        const std::tuple rank(!is_fresh, !has_result, status.wrong_hz.has_value(),
                              std::ranges::none_of(one.stream->channels, shows_the_heart), source);
        if (best && !(rank < best_rank)) continue;
        best = &one;
        best_rank = rank;
        if (!is_fresh) continue;
        chosen_ =
            status.wrong_hz ? Readings{.quality = one.readings.quality, .events = one.readings.events} : one.readings;
        alarm_bpm_ = one.is_capture() ? std::nullopt : measured_bpm(one.readings, status);
    }
    join_pulse_and_breathing(chosen_, fresh, patient_type_);
    if (best) take_beats(*best, news);

    stalled_.clear();
    for (const auto& [source, heard] : is_heard) {
        if (!heard && find_source(sources, source)->status.state == LinkState::streaming) stalled_.push_back(source);
    }
}

void LiveReadings::take_for_alarms(const StreamNews& stream, const SourceStatus& source, bool is_fresh) {
    for (Event event : stream.update.events) {
        if (event.end_s)
            event.start_s = *event.end_s - (*event.end_s - event.start_s) / std::max(speed_of(source), 1.0);
        if (is_believed(event.kind, stream.readings, source, rate_limits_)) new_events_.push_back(event);
    }
    if (!source.has_signal()) return;
    Readings& readings = live_.emplace_back(is_fresh ? stream.readings : Readings{.events = stream.readings.events});
    for (const EventKind kind : {EventKind::extreme_brady, EventKind::extreme_tachy}) {
        if (!is_believed(kind, stream.readings, source, rate_limits_)) readings.events.set(kind, false);
    }

    // A strap's beats do not show that what a lost waveform showed has ended.
    if (is_fresh && (is_waveform(stream) || !has_waveform_))
        sight_ = std::max(sight_, sight_of(readings, source, has_waveform_));
}

void LiveReadings::take_beats(const StreamNews& stream, BedNews& news) {
    news.beat_announced = stream.update.announced_beats > 0;
    if (stream.is_capture()) return;
    for (const LabelledBeat& beat : stream.update.beats) {
        const double time_s = starts_s_.at(stream.stream) + beat.sample / stream.rate_hz;
        if (beat_stream_ && stream.stream != beat_stream_ && time_s < last_beat_s_ + same_beat_s) continue;
        news.beats.push_back({time_s, beat.label, stream.stream, beat.sample});
        beat_stream_ = stream.stream;
        last_beat_s_ = time_s;
    }
}

}  // namespace tactus
