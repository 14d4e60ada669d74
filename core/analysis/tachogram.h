// A record's intervals as variability takes them, and what had to be corrected or left out.
#pragma once

#include "core/corrections/interpretation.h"
#include "core/variability/artefacts.h"

namespace tactus {

/// An interval that the sinus node did not time.
struct ForeignInterval {
    enum class Cause : uint8_t { fibrillation, pacing, other_rhythm };

    double end_s = 0;
    float ms = 0;
    Cause cause = Cause::fibrillation;
};

std::optional<ForeignInterval::Cause> foreign_cause_of(EventKind kind);

/// Each in order of time.
struct Tachogram {
    std::vector<NormalInterval> intervals;
    std::vector<Repair> repairs;
    std::vector<ForeignInterval> foreign;

    /// If not, `intervals` has every one as it was measured, the foreign ones too.
    bool is_corrected = true;

    /// Those that lie wholly within the span.
    std::span<const NormalInterval> intervals_in(TimeSpan span) const;
};

Tachogram tachogram_of(const Interpretation& interpretation, bool corrects = true);

}  // namespace tactus
