// Judges a record's beats again once all are known, and names the events that follow from their labels.
#pragma once

#include "core/ppd/beat_describer.h"
#include "core/ppd/classes/record_classifier.h"
#include "core/signal/findings.h"

namespace tactus {

/// Holds the first pass's beats and events until the signal ends.
class SecondPass {
public:
    SecondPass(const ppd::ClassNetworks& networks, bool names_rhythm, bool agrees_on_waves)
        : networks_(networks), names_rhythm_(names_rhythm), agrees_on_waves_(agrees_on_waves) {}

    void add(ppd::DescribedBeat described);

    /// Takes the events that have ended, and drops those that are yet to.
    void take_events(std::vector<Event>& events);

    /// Returns the shapes that the beats' numbers stand for, from 1 on.
    std::vector<ppd::Shape> finish(Findings& findings);

private:
    void label_beats(const ppd::RecordClusters& clusters);
    void name_fibrillation();
    void name_patterns();
    bool lies_over_narrow_run(const Event& event) const;
    std::vector<TimeSpan> spans_of(EventKind kind) const;

    const ppd::ClassNetworks& networks_;
    bool names_rhythm_;
    bool agrees_on_waves_;
    std::vector<Beat> beats_;
    std::vector<ppd::BeatSketch> sketches_;
    std::vector<Event> events_;
    std::vector<TimeSpan> fibrillation_;
};

}  // namespace tactus
