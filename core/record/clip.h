// Cuts a span out of a record for export.
#pragma once

#include "core/record/record.h"

namespace tactus {

struct ClipChoice {
    std::optional<TimeSpan> span;  ///< empty for all
    std::vector<Annotation> annotations;

    /// Leaves out who it was, when, and every text but the name of a rhythm.
    bool is_anonymous = false;

    /// In place of the record's own.
    std::optional<StartTime> start;
    std::optional<std::string> patient;
};

/// What an export holds: the record's own annotations. With `analysed`, those take the place of the record's beats,
/// waves and rhythms, and its other markers stay.
std::vector<Annotation> annotations_to_export(const Record& record, std::vector<std::string>& warnings,
                                              std::optional<std::vector<Annotation>> analysed = {});

/// Part of another record with the notes of that time, to be written out.
class Clip : public Record {
public:
    /// The original must outlive it. Throws InputError if the span holds no samples.
    Clip(Record& original, const ClipChoice& choice);

private:
    void take_annotations(const ClipChoice& choice, TimeSpan span, double last_s);
    void take_notes(TimeSpan span, double last_s);
    void read_within(size_t channel, int64_t first, std::span<double> out) override;

    Record& original_;
    std::vector<int64_t> firsts_;
};

}  // namespace tactus
