#include "device/bed/live_readings.h"

#include <algorithm>

namespace tactus {
namespace {

/// Two sensors' times for one beat differ by less than this.
constexpr double same_beat_s = 0.15;

}  // namespace

void LiveReadings::update(std::span<const OpenSource> sources, Now now, BedNews& news) {
    std::erase_if(starts_s_, [&](const auto& entry) { return !find_source(sources, entry.first->source); });
    live_.clear();
    std::map<SourceId, bool> is_heard;
    const StreamNews* best = nullptr;
    std::tuple<bool, bool, bool, SourceId> best_rank;
    chosen_ = {};
    for (const StreamNews& one : news.streams) {
        const SourceId source = one.stream->source;
        const double age_s = one.is_capture() ? 0 : now.boot_time_s - one.heard_s;
        const bool has_signal = find_source(sources, source)->status.has_signal();
        const bool is_fresh = has_signal && age_s <= stale_after_s;
        is_heard[source] |= age_s <= stale_after_s + 1 / one.rate_hz;
        if (has_signal && !one.is_capture())
            live_.push_back(is_fresh ? one.readings : Readings{.events = one.readings.events});

        const double start_s = starts_s_.try_emplace(one.stream, one.stream->start_s + ahead_s_).first->second;
        if (!one.is_capture())
            ahead_s_ =
                std::max(ahead_s_, start_s + static_cast<double>(one.latest.sample) / one.rate_hz - now.acquisition_s);

        // What is read off a waveform goes before what a strap reports, which has no intervals.
        const bool has_result = one.readings.heart_rate_bpm || one.readings.events.has(EventKind::vf);
        const std::tuple rank(!is_fresh, !has_result, std::ranges::none_of(one.stream->channels, shows_the_heart),
                              source);
        if (best && !(rank < best_rank)) continue;
        best = &one;
        best_rank = rank;
        if (is_fresh) chosen_ = one.readings;
    }
    if (best) take_beats(*best, news);

    stalled_.clear();
    for (const auto& [source, heard] : is_heard) {
        if (!heard && find_source(sources, source)->status.state == LinkState::streaming) stalled_.push_back(source);
    }
}

void LiveReadings::take_beats(const StreamNews& stream, BedNews& news) {
    news.beat_announced = stream.update.announced_beats > 0;
    if (stream.is_capture()) return;
    for (const LabelledBeat& beat : stream.update.beats) {
        const double time_s = starts_s_.at(stream.stream) + beat.sample / stream.rate_hz;
        if (beat_stream_ && stream.stream != beat_stream_ && time_s < last_beat_s_ + same_beat_s) continue;
        news.beats.push_back({time_s, beat.label});
        beat_stream_ = stream.stream;
        last_beat_s_ = time_s;
    }
}

}  // namespace tactus
