// Sums up all that an analysis can read from a record, to tell whether any of it has changed.
#pragma once

#include "core/base/progress.h"
#include "core/record/record.h"
#include "core/review/digest.h"

namespace tactus::review {

struct RecordContent {
    /// Of every sample as it is decoded, whichever file it comes from, and of the channels, clocks, gaps and
    /// annotations. The file's name, the patient and the start have no part in it.
    Digest digest{};

    /// Of the times at which its files last changed. It shows a change that has been undone again.
    Digest file_changes{};

    bool operator==(const RecordContent&) const = default;
};

/// For a caller that reads the whole record anyway. Make it before reading.
class ContentHasher {
public:
    explicit ContentHasher(const RecordInfo& info);

    /// All samples of the first channel, then those of the second, and so on.
    void add(std::span<const double> samples) { hasher_.add_bytes(std::as_bytes(samples)); }

    RecordContent content() const { return {hasher_.digest(), file_changes_}; }

private:
    Hasher hasher_;
    Digest file_changes_;
};

/// Reads all of the record. Throws Cancelled if it is stopped.
RecordContent content_of(Record& record, const Progress& progress = {});

}  // namespace tactus::review
