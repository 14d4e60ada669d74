#include "core/analysis/segments.h"

#include <utility>

namespace tactus {
namespace {

/// Multiples of 64 s, at which seconds and blocks of ticks begin together.
constexpr double unit_s = 64;
constexpr double units_per_segment = 112;
constexpr double learning_s = 128;

constexpr double overrun_s = 32;

/// The last segments of a record of this many get shorter, down to half an hour, so that the threads end together.
constexpr double fewest_tapered = 5;
constexpr double share_of_rest = 1.0 / 3;
constexpr double shortest_share = 0.25;

/// Where the overlap adds under a fifteenth to the work.
constexpr double shortest_halved_s = 1200;
constexpr double endless = std::numeric_limits<double>::infinity();

/// Two segments' times for one beat differ by less than this, and two beats by more.
constexpr double adult_same_beat_s = 0.15;

/// One or two beats may be in the wrong cluster.
constexpr int fewest_twins = 3;

/// The commonest shapes that are remembered from earlier segments. This bounds the work over many days.
constexpr size_t most_known_shapes = 200;

/// A shape with fewer beats in a segment is likely noise, and is not remembered.
constexpr int64_t fewest_beats_remembered = 2;

double segment_length_s(PatientType type) {
    return unit_s * std::floor(units_per_segment / patient_info(type).speed);
}

/// `length_s` gives a segment's length from what is left of the record.
std::vector<RecordSegment> cut_by(const auto& length_s, double duration_s, double early_s, double late_s) {
    std::vector<RecordSegment> segments{{{0, duration_s}, {-endless, endless}}};
    for (double cut_s = 0;;) {
        const double own_s = length_s(duration_s - cut_s);
        cut_s += own_s;
        if (!(cut_s + own_s / 4 < duration_s)) return segments;
        segments.back().read.end_s = cut_s + late_s;
        segments.back().own.end_s = cut_s;
        segments.push_back({{cut_s - early_s, duration_s}, {cut_s, endless}});
    }
}

}  // namespace

std::vector<RecordSegment> cut_into_segments(double duration_s, PatientType type) {
    const double whole_s = segment_length_s(type);
    const auto length_s = [&](double left_s) {
        if (duration_s < fewest_tapered * whole_s) return whole_s;
        return unit_s * std::ceil(std::clamp(left_s * share_of_rest, whole_s * shortest_share, whole_s) / unit_s);
    };
    return cut_by(length_s, duration_s, learning_s, overrun_s);
}

std::vector<RecordSegment> cut_for_beats_alone(double duration_s, PatientType type) {
    const double half_s = duration_s < shortest_halved_s ? endless : unit_s * std::ceil(duration_s / 2 / unit_s);
    const double length_s = std::min(half_s, segment_length_s(type));
    return cut_by([=](double /*left_s*/) { return length_s; }, duration_s, learning_s / 2, overrun_s / 2);
}

SegmentJoiner::SegmentJoiner(std::vector<RecordSegment> segments, PatientType type)
    : segments_(std::move(segments)), same_beat_s_(adult_same_beat_s / patient_info(type).speed) {}

void SegmentJoiner::trim(size_t segment, Findings& findings, std::span<const ppd::Shape> shapes) {
    while (current_ < segment) begin_next();
    const TimeSpan own = segments_[current_].own;
    if (!shapes.empty()) recognize_shapes(findings.beats, shapes);
    trim_beats(findings.beats);
    remember_shapes(shapes);
    trim_events(findings.events);
    std::erase_if(findings.lone_marks, [&](const LoneMark& mark) { return !own.contains(mark.time_s); });
    std::erase_if(findings.quality,
                  [&](const QualitySecond& judged) { return !own.contains(static_cast<double>(judged.second) + 0.5); });
}

std::vector<Event> SegmentJoiner::held_events() const {
    std::vector<Event> held;
    for (const auto* events : {&unjoined_, &at_start_, &at_end_})
        held.insert(held.end(), events->begin(), events->end());
    return held;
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

/// A shape is an earlier one if their averages are alike. One that has drifted too far for that is known by the beats
/// that both segments saw.
void SegmentJoiner::recognize_shapes(std::span<const Beat> beats, std::span<const ppd::Shape> shapes) {
    std::map<uint32_t, std::map<uint32_t, int>> twins;
    for (const Beat& beat : beats) {
        const auto twin = shapes_before_cut_.lower_bound(beat.time_s - same_beat_s_);
        if (twin == shapes_before_cut_.end()) break;
        if (twin->first < beat.time_s + same_beat_s_) ++twins[beat.shape][twin->second];
    }
    for (uint32_t own = 1; own <= shapes.size(); ++own) {
        float nearest = ppd::Shape::same;
        const std::vector<ppd::Snippet> snippets = shapes[own - 1].snippets();
        for (const auto& [number, known] : known_shapes_) {
            const float distance = known.distance_to(shapes[own - 1], snippets);
            if (distance >= nearest) continue;
            nearest = distance;
            shape_numbers_[own] = number;
        }
        if (!twins.contains(own)) continue;
        const auto [number, votes] =
            *std::ranges::max_element(twins[own], {}, [](const auto& twin) { return twin.second; });
        if (votes >= fewest_twins) shape_numbers_[own] = number;
    }
}

void SegmentJoiner::remember_shapes(std::span<const ppd::Shape> shapes) {
    // The commonest last, so that it stands for a number that several share.
    for (auto own = static_cast<uint32_t>(shapes.size()); own > 0; --own) {
        if (shape_numbers_.contains(own) && shapes[own - 1].count() >= fewest_beats_remembered)
            known_shapes_[shape_numbers_[own]] = shapes[own - 1];
    }
    while (known_shapes_.size() > most_known_shapes)
        known_shapes_.erase(
            std::ranges::min_element(known_shapes_, {}, [](const auto& known) { return known.second.count(); }));
}

void SegmentJoiner::trim_beats(std::vector<Beat>& beats) {
    const TimeSpan own = segments_[current_].own;
    const auto is_kept = [&](Beat& beat) {
        if (beat.time_s < own.start_s + same_beat_s_ &&
            beat.time_s < std::max(own.start_s - same_beat_s_, last_beat_s_ + same_beat_s_))
            return false;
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
