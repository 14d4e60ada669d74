// The beats, events and notes of a whole record, in the form that corrections change.
#pragma once

#include <functional>

#include "core/record/annotation.h"
#include "core/record/start_time.h"
#include "core/signal/beat.h"
#include "core/signal/channel.h"
#include "core/signal/event.h"
#include "core/signal/patient_type.h"
#include "core/signal/quality.h"

namespace tactus {

/// A beat in few bytes, since ten days have a million.
struct CompactBeat {
    static constexpr int16_t no_mark = INT16_MIN;
    static constexpr double ticks_a_second = 10000;

    double time_s = 0;
    uint32_t shape = 0;
    float st_level = NAN;
    std::array<int16_t, point_names.size()> mark_ticks = filled(no_mark);  ///< from its time
    uint16_t channel = 0;                                                  ///< that the marks are on
    char label = 'Q';
    bool follows_one = false;  ///< no gap lies between it and the beat before
    bool is_paced = false;
    bool is_reviewed = false;   ///< a reader has given it its label
    uint8_t doubt_percent = 0;  ///< the analysis's own odds that it is no beat, or of another class

    std::optional<double> mark_s(Point point) const {
        const int16_t ticks = mark_ticks[static_cast<size_t>(point)];
        return ticks == no_mark ? std::nullopt : std::optional(time_s + ticks / ticks_a_second);
    }

    /// A mark that is too far from its beat is none.
    void set_mark(Point point, std::optional<double> at_s) {
        const bool is_near = at_s && std::abs(*at_s - time_s) < 2;
        mark_ticks[static_cast<size_t>(point)] =
            is_near ? static_cast<int16_t>(std::lround(ticks_a_second * (*at_s - time_s))) : no_mark;
    }

    bool operator==(const CompactBeat& other) const {
        return time_s == other.time_s && label == other.label && mark_ticks == other.mark_ticks &&
               follows_one == other.follows_one;
    }

private:
    static constexpr std::array<int16_t, point_names.size()> filled(int16_t value) {
        std::array<int16_t, point_names.size()> values{};
        values.fill(value);
        return values;
    }
};

/// What a reader has said of an episode.
struct Verdict {
    enum class Is : uint8_t { confirmed, rejected, added };

    Is is = Is::confirmed;
    EventKind kind = EventKind::gap;
    TimeSpan span;
};

struct ChosenStrip {
    TimeSpan span;
    std::string caption;
};

struct ReadersSignature {
    std::string name;
    double unix_s = 0;
    double digest = 0;  ///< of the findings that were signed
};

/// What a reader has added to an analysis, beside changing its beats.
struct Reading {
    bool has_corrections = false;
    std::vector<double> retimed_s;  ///< where beats came, went or moved, in order
    std::vector<Verdict> verdicts;  ///< in the order in which they were given
    std::vector<Event> confirmed;   ///< by kind, and then by time
    std::vector<ChosenStrip> strips;
    std::string conclusion;
    std::optional<std::string> patient;  ///< in place of the file's
    std::optional<ReadersSignature> signature;
    bool is_signature_void = false;  ///< the findings are no longer those that were signed
};

/// What is known of a record, each in order of time.
struct Interpretation {
    std::vector<CompactBeat> beats;
    std::vector<Event> events;
    std::vector<Annotation> notes;
    std::vector<double> blocked_p_s;  ///< P waves that were not conducted

    /// Found within ventricular fibrillation or asystole. They come back if that episode is rejected.
    std::vector<CompactBeat> false_beats;

    double duration_s = 0;
    std::optional<StartTime> start;
    PatientType patient_type = PatientType::adult;
    std::vector<size_t> leads;                                               ///< that were analysed
    std::vector<std::array<int64_t, quality_names.size()>> quality_seconds;  ///< for each of them

    /// Whether episodes were looked for, which takes an ECG or its intervals. Without that, to have none says nothing.
    bool has_rhythms = true;

    Reading reading;

    std::span<const CompactBeat> beats_in(TimeSpan span) const;

    /// Since the beat before; absent at the start, and after a gap or noise.
    std::optional<double> interval_s(size_t beat) const;

    /// Whether the beat and the one before can be parts of one run.
    bool goes_on(size_t beat) const;

    /// Into the form that the detectors and measurements take. Reuses the beat's memory.
    void expand(size_t index, Beat& beat) const;

    bool is_confirmed(const Event& event) const;
    double speed() const { return patient_info(patient_type).speed; }
};

/// Moves the beats strictly within a span out of `beats`.
void set_beats_aside(Interpretation& interpretation, EventKind kind, TimeSpan span);

/// Beats, events and notes, as a file would hold them.
std::vector<Annotation> annotations_of(const Interpretation& interpretation, bool with_notes);

}  // namespace tactus
