// Cuts a long record into segments that are analysed apart, and joins their findings.
#pragma once

#include <map>

#include "core/analysis/analyzer.h"

namespace tactus {

/// A part of a long record that is analysed on its own. It starts early, to learn the patient, and ends late.
struct RecordSegment {
    TimeSpan read;
    TimeSpan own;  ///< where its findings count; endless at the record's two ends
};

/// The cuts depend on the duration alone, so the findings are the same on any number of threads.
std::vector<RecordSegment> cut_into_segments(double duration_s, PatientType type = PatientType::adult);

/// For finding the beats and no more. That learns a patient in a minute, so a shorter record is worth halving too.
std::vector<RecordSegment> cut_for_beats_alone(double duration_s, PatientType type = PatientType::adult);

/// Makes one record's findings of those of its segments, which must come in order.
class SegmentJoiner {
public:
    explicit SegmentJoiner(std::vector<RecordSegment> segments, PatientType type = PatientType::adult);

    /// Leaves what the segment owns. Events remain only with their end, and one that reaches a cut comes later, whole.
    /// With `shapes`, these are all its beats, and a shape that an earlier segment had keeps its number.
    void trim(size_t segment, Findings& findings, std::span<const ppd::Shape> shapes = {});

    /// The events that trim() has not given yet, as far as they are known.
    std::vector<Event> held_events() const;

    /// After the last segment.
    std::vector<Event> finish();

private:
    void begin_next();
    void recognize_shapes(std::span<const Beat> beats, std::span<const ppd::Shape> shapes);
    void remember_shapes(std::span<const ppd::Shape> shapes);
    void trim_beats(std::vector<Beat>& beats);
    void trim_events(std::vector<Event>& events);

    std::vector<RecordSegment> segments_;
    double same_beat_s_;
    size_t current_ = 0;
    double last_beat_s_ = -std::numeric_limits<double>::infinity();
    std::map<double, uint32_t> shapes_before_cut_;  ///< by the time of the beat
    std::map<uint32_t, uint32_t> shape_numbers_;    ///< from the segment's to the record's
    std::map<uint32_t, ppd::Shape> known_shapes_;   ///< by the record's number, as last seen
    uint32_t shapes_numbered_ = 0;
    std::vector<Event> at_start_, at_end_, unjoined_;
};

}  // namespace tactus
