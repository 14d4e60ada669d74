// What Review shows of an analysis, finished or not: its corrected findings, their figures, and the comparison.
#pragma once

#include "core/analysis/results.h"
#include "core/corrections/edits.h"
#include "core/review/comparison.h"

namespace tactus::review {

struct Reviewed {
    Interpretation interpretation;
    Results results;
    std::optional<Comparison> comparison;  ///< with the file's own beats, if it has any
};

Reviewed review_of(const Interpretation& analysis, std::span<const corrections::Step> steps,
                   std::span<const Annotation> own_annotations);

/// Of an analysis that has come to `so_far.duration_s`. The interpretation is as long as the record, for the sake of
/// its notes; the results end where the analysis does. Corrections of later findings wait. There is no signature,
/// variability or comparison, since each is of the whole record.
Reviewed provisional_review_of(const Interpretation& so_far, double record_duration_s,
                               std::span<const corrections::Step> steps);

/// False for what a reader can say without seeing any findings, such as a note or the patient's name.
bool rests_on_findings(const corrections::Edit& edit);

}  // namespace tactus::review
