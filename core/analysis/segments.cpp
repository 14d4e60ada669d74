#include "core/analysis/segments.h"

#include <utility>

namespace tactus {
namespace {

/// Multiples of 64 s, at which seconds and blocks of ticks begin together.
constexpr double segment_s = 7168;
constexpr double learning_s = 128;

constexpr double overrun_s = 32;
constexpr double endless = std::numeric_limits<double>::infinity();

/// Two segments' times for one beat differ by less than this, and two beats by more.
constexpr double same_beat_s = 0.15;

void delay(Beat& beat, double by_s) {
    const auto delay_all = [&](auto& marks) {
        for (std::optional<Mark>& mark : marks) {
            if (mark) mark->time_s += by_s;
        }
    };
    beat.time_s += by_s;
    beat.decided_s += by_s;
    delay_all(beat.sounds);
    for (Waves& waves : beat.waves) delay_all(waves.marks);
}

}  // namespace

std::vector<RecordSegment> cut_into_segments(double duration_s) {
    std::vector<RecordSegment> segments{{{0, duration_s}, {-endless, endless}}};
    while (static_cast<double>(segments.size()) * segment_s + segment_s / 4 < duration_s) {
        const double cut_s = static_cast<double>(segments.size()) * segment_s;
        segments.back().read.end_s = cut_s + overrun_s;
        segments.back().own.end_s = cut_s;
        segments.push_back({{cut_s - learning_s, duration_s}, {cut_s, endless}});
    }
    return segments;
}

void delay(Findings& findings, double by_s) {
    for (Beat& beat : findings.beats) delay(beat, by_s);
    for (QualitySecond& judged : findings.quality) judged.second += std::llround(by_s);
    for (Event& event : findings.events) {
        event.start_s += by_s;
        event.decided_s += by_s;
        if (event.end_s) *event.end_s += by_s;
    }
}

void SegmentJoiner::trim(size_t segment, Findings& findings) {
    while (current_ < segment) begin_next();
    const TimeSpan own = segments_[current_].own;
    trim_beats(findings.beats);
    trim_events(findings.events);
    std::erase_if(findings.quality,
                  [&](const QualitySecond& judged) { return !own.contains(static_cast<double>(judged.second) + 0.5); });
}

std::vector<Event> SegmentJoiner::finish() {
    unjoined_.insert(unjoined_.end(), at_start_.begin(), at_start_.end());
    at_start_.clear();
    return std::exchange(unjoined_, {});
}

void SegmentJoiner::begin_next() {
    unjoined_ = finish();
    at_start_.swap(at_end_);
    shape_numbers_.clear();
    const double start_s = segments_[++current_].read.start_s;
    shapes_before_cut_.erase(shapes_before_cut_.begin(), shapes_before_cut_.lower_bound(start_s));
}

/// The beats that both segments saw tell which of their shapes are the same.
void SegmentJoiner::trim_beats(std::vector<Beat>& beats) {
    const TimeSpan own = segments_[current_].own;
    const auto is_kept = [&](Beat& beat) {
        if (beat.time_s < own.start_s + same_beat_s &&
            beat.time_s < std::max(own.start_s - same_beat_s, last_beat_s_ + same_beat_s)) {
            const auto twin = shapes_before_cut_.lower_bound(beat.time_s - same_beat_s);
            if (twin != shapes_before_cut_.end() && twin->first < beat.time_s + same_beat_s)
                shape_numbers_[beat.shape] = twin->second;
            return false;
        }
        if (beat.time_s >= own.end_s) return false;
        last_beat_s_ = beat.time_s;
        if (beat.shape == 0) return true;
        uint32_t& number = shape_numbers_[beat.shape];
        beat.shape = number = number == 0 ? ++shapes_numbered_ : number;
        if (beat.time_s > own.end_s - learning_s) shapes_before_cut_[beat.time_s] = beat.shape;
        return true;
    };
    size_t kept = 0;
    for (Beat& beat : beats) {
        if (!is_kept(beat)) continue;
        if (&beat != &beats[kept]) beats[kept] = std::move(beat);
        ++kept;
    }
    beats.resize(kept);
}

void SegmentJoiner::trim_events(std::vector<Event>& events) {
    const TimeSpan own = segments_[current_].own;
    for (Event event : std::exchange(events, {})) {
        if (!event.end_s || *event.end_s <= own.start_s || event.start_s >= own.end_s) continue;
        const auto earlier = std::ranges::find(at_start_, event.kind, &Event::kind);
        if (event.start_s <= own.start_s && earlier != at_start_.end()) {
            event.start_s = earlier->start_s;
            event.decided_s = earlier->decided_s;
            at_start_.erase(earlier);
        } else {
            event.start_s = std::max(event.start_s, own.start_s);
        }
        event.end_s = std::min(*event.end_s, own.end_s);
        (event.end_s == own.end_s ? at_end_ : events).push_back(event);
    }
}

}  // namespace tactus
