// A record's variability segment by segment, as the command line and Python ask for it.
#pragma once

#include "core/analysis/segment_variability.h"
#include "core/record/record.h"

namespace tactus {

struct StudyChoice {
    std::optional<double> from_s;
    std::optional<double> to_s;
    std::optional<double> every_s;
    std::optional<double> window_s;  ///< as long as the step unless given
    bool is_between_marks = false;
    bool corrects = true;
    std::optional<double> detrending_lambda;
    std::optional<Bands> bands;  ///< the patient type's unless given

    /// Throws InputError if the parts contradict each other or are out of range.
    void check() const;

    VariabilitySettings settings(double speed) const;
};

/// The file's own marks and the reader's notes count alike. Empty if it is by marks, and there are none.
std::vector<StudySegment> segments_of(const StudyChoice& choice, const Interpretation& interpretation,
                                      std::vector<Annotation> own_annotations);

struct Study {
    Tachogram tachogram;
    std::vector<SegmentVariability> rows;
};

/// A record without the marks that were asked for gives one row for the whole, which says so.
Study study_record(Record& record, const Interpretation& interpretation, const StudyChoice& choice,
                   bool keeps_plots = false);

}  // namespace tactus
