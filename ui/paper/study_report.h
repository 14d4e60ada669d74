// The PDF of a variability study.
#pragma once

#include <QString>

#include "core/analysis/study.h"

namespace tactus::ui {

/// One record's part. Its rows have kept their plots.
struct StudySheet {
    Study study;
    VariabilitySettings settings;
    QString subject;
    double duration_s = 0;
    std::optional<StartTime> start;
    std::vector<std::filesystem::path> files;  ///< that no output may replace
};

StudySheet sheet_of(Study study, const StudyChoice& choice, const Interpretation& interpretation,
                    const RecordInfo& info);

/// Throws InputError.
void write_study_report(std::span<const StudySheet> records, bool is_letter, const std::filesystem::path& path);

}  // namespace tactus::ui
