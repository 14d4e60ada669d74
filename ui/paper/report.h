// Writes a record's PDF report.
#pragma once

#include <QString>

#include <filesystem>

#include "core/review/overview.h"

namespace tactus::ui {

struct ReportChoice {
    bool is_letter = false;  ///< else A4
    bool is_anonymous = false;
    QString filter;  ///< that the overview's record has passed through, if any
};

/// A PDF with the figures and the conclusion, the hours, trends, templates, the diary and strips. Needs a
/// QGuiApplication, but not its thread. Throws InputError, or Cancelled when `progress` says no.
void write_report(const review::Overview& overview, const Interpretation& interpretation, const ReportChoice& choice,
                  const std::filesystem::path& path, const Progress& progress = {});

}  // namespace tactus::ui
