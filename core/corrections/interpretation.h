// The beats, events and notes of a whole record, in the form that corrections change.
#pragma once

#include <functional>

#include "core/record/annotation.h"
#include "core/signal/beat.h"
#include "core/signal/channel.h"
#include "core/signal/event.h"

namespace tactus {

/// A beat in few bytes, since ten days have a million.
struct CompactBeat {
    static constexpr int16_t no_mark = INT16_MIN;

    double time_s = 0;
    uint32_t shape = 0;
    float st_level = NAN;
    std::array<int16_t, point_names.size()> marks_ms = filled(no_mark);  ///< from its time
    uint16_t channel = 0;                                                ///< that the marks are on
    char label = 'Q';
    bool follows_one = false;  ///< no gap lies between it and the beat before

    std::optional<double> mark_s(Point point) const {
        const int16_t ms = marks_ms[static_cast<size_t>(point)];
        return ms == no_mark ? std::nullopt : std::optional(time_s + ms / 1000.0);
    }

    /// A mark that is too far from its beat is none.
    void set_mark(Point point, std::optional<double> at_s) {
        const bool is_near = at_s && std::abs(*at_s - time_s) < 2;
        marks_ms[static_cast<size_t>(point)] =
            is_near ? static_cast<int16_t>(std::lround(1000 * (*at_s - time_s))) : no_mark;
    }

    bool operator==(const CompactBeat& other) const {
        return time_s == other.time_s && label == other.label && marks_ms == other.marks_ms &&
               follows_one == other.follows_one;
    }

private:
    static constexpr std::array<int16_t, point_names.size()> filled(int16_t value) {
        std::array<int16_t, point_names.size()> values{};
        values.fill(value);
        return values;
    }
};

/// What is known of a record, each in order of time.
struct Interpretation {
    std::vector<CompactBeat> beats;
    std::vector<Event> events;
    std::vector<Annotation> notes;

    std::span<const CompactBeat> beats_in(TimeSpan span) const;
};

/// Beats, events and notes, as a file would hold them.
std::vector<Annotation> annotations_of(const Interpretation& interpretation, bool with_notes);

}  // namespace tactus
