#include "core/review/results.h"

#include <unordered_map>

#include "core/base/statistics.h"

namespace tactus::review {
namespace {

/// Reuses the beat's memory.
void fill_in(Beat& beat, const Interpretation& interpretation, size_t index) {
    const CompactBeat& slim = interpretation.beats[index];
    beat.time_s = slim.time_s;
    beat.label = slim.label;
    beat.rr_s = slim.follows_one && index > 0 ? std::optional(slim.time_s - interpretation.beats[index - 1].time_s)
                                              : std::nullopt;
    beat.waves.assign(1, {.lead = slim.channel});
    if (!std::isnan(slim.st_level)) beat.waves[0].st_level = slim.st_level;
    for (size_t point = 0; point < point_names.size(); ++point) {
        if (const auto time_s = slim.mark_s(static_cast<Point>(point))) beat.waves[0].marks[point] = {*time_s};
    }
}

std::vector<Burden> burdens_of(const std::vector<Event>& events) {
    std::array<Burden, event_names.size()> by_kind;
    for (const Event& event : events) {
        Burden& burden = by_kind[static_cast<size_t>(event.kind)];
        const double length_s = *event.end_s - event.start_s;
        if (burden.count == 0 || length_s > *burden.longest.end_s - burden.longest.start_s) burden.longest = event;
        burden = {event.kind, burden.count + 1, burden.total_s + length_s, burden.longest};
    }
    std::vector<Burden> burdens;
    std::ranges::copy_if(by_kind, std::back_inserter(burdens), [](const Burden& burden) { return burden.count > 0; });
    return burdens;
}

std::vector<ShapeGroup> shapes_of(const std::vector<CompactBeat>& beats) {
    struct Tally {
        ShapeGroup group;
        std::array<int64_t, beat_labels.size()> labels{};
    };
    std::unordered_map<uint32_t, Tally> tallies;
    for (const CompactBeat& beat : beats) {
        if (beat.shape == 0) continue;
        Tally& tally = tallies[beat.shape];

        // The first members of a group are often its least typical.
        if (++tally.group.beats <= 12) tally.group.example = beat;
        ++tally.labels[beat_labels.find(beat.label)];
    }
    std::vector<ShapeGroup> groups;
    for (auto& [shape, tally] : tallies) {
        tally.group.shape = shape;
        tally.group.example.label = beat_labels[std::ranges::max_element(tally.labels) - tally.labels.begin()];
        groups.push_back(tally.group);
    }
    std::ranges::sort(groups, {}, [](const ShapeGroup& group) { return std::pair(-group.beats, group.shape); });
    return groups;
}

}  // namespace

Results results_of(const Interpretation& interpretation) {
    Results results{.burdens = burdens_of(interpretation.events), .shapes = shapes_of(interpretation.beats)};
    results.rates_bpm.reserve(interpretation.beats.size());
    Recent<8> intervals_s;
    Beat beat;
    for (size_t i = 0; i < interpretation.beats.size(); ++i) {
        fill_in(beat, interpretation, i);
        results.summary.add(beat);
        beat.rr_s ? intervals_s.add(static_cast<float>(*beat.rr_s)) : intervals_s.clear();
        const double bpm = intervals_s.size() < 4 ? missing_sample : 60 / mean(intervals_s.values());
        results.rates_bpm.push_back(static_cast<float>(bpm));
        if (std::isnan(bpm)) continue;
        results.lowest_bpm = std::min(results.lowest_bpm.value_or(bpm), bpm);
        results.highest_bpm = std::max(results.highest_bpm.value_or(bpm), bpm);
    }
    results.intervals = results.summary.median_intervals();
    results.variability = results.summary.variability();
    return results;
}

std::shared_ptr<const AverageBeat> average_beat(Record& record, const Interpretation& interpretation) {
    const size_t count = interpretation.beats.size();
    const std::vector<Channel>& channels = record.info().channels;
    if (count == 0 || !is_ecg(channels[interpretation.beats[count / 2].channel])) return nullptr;
    const size_t first = count / 2 - std::min<size_t>(count / 2, 6);
    const size_t end = std::min(first + 12, count);
    const size_t channel = interpretation.beats[end - 1].channel;
    const int64_t origin =
        std::max<int64_t>(0, std::llround((interpretation.beats[end - 1].time_s - 28) / AverageBeat::step_s));
    std::vector<double> values(static_cast<size_t>(30 / AverageBeat::step_s));
    record.read_aligned(channel, 1 / AverageBeat::step_s, origin, values);
    const auto signal = [&](size_t /*lead*/, double time_s) {
        const int64_t at = std::llround(time_s / AverageBeat::step_s) - origin;
        return at >= 0 && at < std::ssize(values) ? values[at] : missing_sample;
    };
    BeatAverager averager;
    std::shared_ptr<const AverageBeat> average;
    Beat beat;
    for (size_t i = first; i < end; ++i) {
        fill_in(beat, interpretation, i);
        average = averager.add(beat, channels, signal);
    }
    return average;
}

}  // namespace tactus::review
