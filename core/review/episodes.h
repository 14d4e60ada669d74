// Lists a record's episodes for a reader, and makes the steps that confirm, reject and change them.
#pragma once

#include "core/corrections/edits.h"

namespace tactus::review {

struct Episode {
    EventKind kind = EventKind::gap;
    TimeSpan span;
    int64_t beats = 0;
    std::optional<double> bpm;  ///< where its beats have one rate
    bool is_confirmed = false;

    double length_s() const { return span.end_s - span.start_s; }
};

Episode episode_of(const Interpretation& interpretation, const Event& event);

/// The worst first: the longest run, the slowest bradycardia, the fastest tachycardia, and else the longest.
std::vector<Episode> episodes_of(const Interpretation& interpretation, EventKind kind);

/// Of the episodes of a rhythm. Faults of the signal need no review.
struct ReviewProgress {
    std::array<int64_t, event_names.size()> waiting_by_kind{};
    int64_t waiting = 0;
    int64_t confirmed = 0;
    int64_t rejected = 0;
};

ReviewProgress progress_of(const Interpretation& interpretation);

/// What goes on at that moment, the gravest first.
std::vector<EventKind> rhythms_at(const Interpretation& interpretation, double time_s);

/// What people wrote or marked, and the alarms: the reader's notes, and those among the record's own annotations.
std::vector<Annotation> diary_of(const Interpretation& interpretation, std::span<const Annotation> own);

corrections::Step confirming(const Episode& episode);

/// The beats of a ventricular episode become conducted ones, and those of a supraventricular run normal.
corrections::Step rejecting(const Interpretation& interpretation, const Episode& episode);

/// The beats of a run take its class, and atrial fibrillation has no S beats.
corrections::Step adding(const Interpretation& interpretation, EventKind kind, TimeSpan span);

/// With another name, or other ends.
corrections::Step replacing(const Interpretation& interpretation, const Episode& episode, EventKind kind,
                            TimeSpan span);

}  // namespace tactus::review
