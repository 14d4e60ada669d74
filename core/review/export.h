// Writes a record, or a part of it, with what its review has found.
#pragma once

#include "core/corrections/edits.h"
#include "core/record/formats.h"

namespace tactus::review {

struct ExportChoice {
    std::optional<TimeSpan> span;  ///< empty for all
    bool annotates = false;        ///< with Tactus's beats and events, in place of the file's own
    bool is_anonymous = false;
};

/// A start or a patient that the reader typed goes into any format, and all corrections into a recording. `interpret`
/// is called only if the beats are needed. Throws as write_record() does.
Warnings export_record(Record& record, std::span<const corrections::Step> steps,
                       const std::function<Interpretation()>& interpret, const ExportChoice& choice,
                       const std::filesystem::path& path, const Progress& progress);

}  // namespace tactus::review
