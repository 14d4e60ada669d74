#include "device/network/waves.h"

#include <atomic>

#include "core/base/text.h"
#include "device/network/bed_report.h"

namespace tactus {
namespace {

/// A trace is thinned to between this and twice this: more than a tile or a phone has pixels for.
constexpr std::array<double, 3> least_rates_hz{125, 50, 20};

/// A measured rate wavers. A larger change is another trace.
constexpr double same_rate_share = 0.02;

/// Another stream takes a lane over when the first has been silent for this long.
constexpr double takeover_s = 1.5;

std::optional<size_t> channel_for(WaveLane lane, std::span<const Channel> channels) {
    const auto fits = [lane](const Channel& channel) {
        return lane == WaveLane::heart
                   ? shows_the_heart(channel)
                   : channel.kind() == (lane == WaveLane::pulse ? ChannelKind::pulse : ChannelKind::breathing);
    };
    auto channel =
        std::ranges::find_if(channels, [&](const Channel& one) { return fits(one) && lowercase(one.name) == "ii"; });
    if (channel == channels.end()) channel = std::ranges::find_if(channels, fits);
    return channel == channels.end() ? std::nullopt : std::optional<size_t>(channel - channels.begin());
}

void keep_last(Wave& wave) {
    const auto excess = std::max<int64_t>(std::ssize(wave.values) - static_cast<int64_t>(Wave::most_values), 0);
    wave.values.erase(wave.values.begin(), wave.values.begin() + excess);
    wave.first_sample += excess;
}

/// What lies between is missing.
void skip_to(int64_t sample, Wave& wave) {
    if (wave.values.empty() || sample - wave.end_sample() >= static_cast<int64_t>(Wave::most_values)) {
        wave.values.clear();
        wave.first_sample = sample;
    }
    wave.values.resize(static_cast<size_t>(sample - wave.first_sample), NAN);
}

}  // namespace

void WavePicker::thin_out(const TraceRun& run, double scale, Lane& lane, Wave& wave) {
    if (!lane.origin) lane.origin = run.first_sample;
    const int64_t first = run.first_sample - *lane.origin;

    // A change of filter repeats samples that have been sent.
    for (int64_t i = std::max<int64_t>(lane.next - first, 0); i < std::ssize(run.values); ++i) {
        const auto value = static_cast<float>(scale * run.values[i]);
        if (first + i != lane.next) lane.farthest = NAN;
        if (std::isnan(lane.farthest) || std::abs(value - lane.last) > std::abs(lane.farthest - lane.last))
            lane.farthest = value;
        lane.next = first + i + 1;
        if (lane.next % lane.thinning != 0) continue;
        skip_to(lane.next / lane.thinning - 1, wave);
        wave.values.push_back(std::exchange(lane.farthest, NAN));
        if (!std::isnan(wave.values.back())) lane.last = wave.values.back();
    }
}

std::vector<Wave> WavePicker::take(const BedSnapshot& snapshot) {
    if (snapshot.news.discharged) lanes_ = {};
    std::vector<Wave> waves;
    for (const StreamNews& news : snapshot.news.streams) {
        const OpenSource* source = find_source(snapshot.sources, news.stream->source);
        if (news.update.runs.empty() || !source || !stands_for_patient(*source, snapshot.sources)) continue;
        for (size_t index = 0; index < lanes_.size(); ++index) {
            Lane& lane = lanes_.at(index);
            const bool is_own = lane.stream == news.stream;
            if (!is_own && lane.stream && snapshot.clock_s - lane.heard_s < takeover_s) continue;
            if (!is_own || std::abs(news.rate_hz / lane.stream_hz - 1) > same_rate_share) {
                const std::optional<size_t> channel = channel_for(static_cast<WaveLane>(index), news.stream->channels);
                if (!channel || news.rate_hz < Wave::lowest_rate_hz) continue;
                lane = {news.stream, *channel, snapshot.clock_s, news.rate_hz,
                        std::max<int64_t>(1, static_cast<int64_t>(news.rate_hz / least_rates_hz.at(index)))};
            }
            const Channel& channel = news.stream->channels[lane.channel];
            const std::optional<double> millivolts = millivolts_per_unit(channel);
            Wave wave{static_cast<WaveLane>(index), channel.name, millivolts ? "mV" : channel.unit,
                      lane.stream_hz / static_cast<double>(lane.thinning)};
            for (const TraceRun& run : news.update.runs) {
                if (run.channel == lane.channel) thin_out(run, millivolts.value_or(1), lane, wave);
            }
            if (std::ranges::any_of(wave.values, [](float value) { return !std::isnan(value); }))
                lane.heard_s = snapshot.clock_s;
            keep_last(wave);
            if (!wave.values.empty()) waves.push_back(std::move(wave));
        }
    }
    return waves;
}

void WaveStore::add(const Wave& wave, double now_s) {
    static std::atomic<int64_t> traces = 0;
    Lane& lane = lanes_.at(static_cast<size_t>(wave.lane));
    if (!wave.continues(lane.kept) || now_s - lane.heard_s > stale_news_s) {
        lane = {wave, ++traces};
    } else {
        skip_to(wave.first_sample, lane.kept);
        lane.kept.values.insert(lane.kept.values.end(), wave.values.begin(), wave.values.end());
        keep_last(lane.kept);
    }
    lane.heard_s = now_s;
}

std::vector<WaveStore::News> WaveStore::read(WaveCursor& cursor, double now_s) const {
    std::vector<News> news;
    for (size_t index = 0; index < lanes_.size(); ++index) {
        const auto& [kept, trace, heard_s] = lanes_.at(index);
        WaveCursor::Place& place = cursor.places.at(index);
        const bool is_new = place.trace != trace;
        const int64_t first = is_new ? kept.first_sample : std::max(place.sample, kept.first_sample);
        if (first == kept.end_sample() || now_s - heard_s > stale_news_s) continue;
        place = {trace, kept.end_sample()};
        news.push_back({{kept.lane,
                         kept.lead,
                         kept.unit,
                         kept.rate_hz,
                         first,
                         {kept.values.begin() + (first - kept.first_sample), kept.values.end()}},
                        is_new});
    }
    return news;
}

}  // namespace tactus
