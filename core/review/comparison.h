// Compares two sets of annotations, and lists where they differ.
#pragma once

#include "core/record/annotation.h"
#include "core/review/beat_matching.h"
#include "core/signal/channel.h"

namespace tactus::review {

/// A beat that only one side has, or that they class differently.
struct Disagreement {
    double time_s = 0;
    std::optional<char> reference;
    std::optional<char> test;
};

struct Comparison {
    BeatScore score;
    std::vector<Disagreement> disagreements;  ///< in order of time

    /// Counts a beat, and lists it if the two sides differ.
    void add(const Disagreement& beat);
};

/// From each `[` to its `]`.
std::vector<TimeSpan> marked_fibrillation(std::span<const Annotation> annotations);

/// Beat by beat within 150 ms, but for where the reference marks ventricular fibrillation. Both are in order of time.
Comparison compare(std::span<const Annotation> reference, std::span<const Annotation> test);

}  // namespace tactus::review
