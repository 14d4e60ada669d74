#include "core/review/typical_beat.h"

namespace tactus::review {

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

    // Where hardly a beat is normal, as under a pacemaker, the report shows those that there are.
    const auto beats = std::span(interpretation.beats).subspan(first, end - first);
    const auto count_of = [&](char label) { return std::ranges::count(beats, label, &CompactBeat::label); };
    BeatAverager averager(4 * count_of('N') >= std::ssize(beats) ? 'N' : std::ranges::max(beat_labels, {}, count_of));
    std::shared_ptr<const AverageBeat> average;
    Beat beat;
    for (size_t i = first; i < end; ++i) {
        interpretation.expand(i, beat);
        average = averager.add(beat, channels, signal);
    }
    return average;
}

}  // namespace tactus::review
