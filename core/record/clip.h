// Cuts a span out of a record for export.
#pragma once

#include "core/record/record.h"

namespace tactus {

struct ClipChoice {
    std::optional<TimeSpan> span;  ///< empty for all
    std::vector<Annotation> annotations;

    /// Leaves out who it was and when. The caller leaves out any annotation that may say so.
    bool is_anonymous = false;
};

/// Part of another record, to be written out.
class Clip : public Record {
public:
    /// The original must outlive it. Throws InputError if the span holds no samples.
    Clip(Record& original, const ClipChoice& choice);

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override;

    Record& original_;
    std::vector<int64_t> firsts_;
};

}  // namespace tactus
