// Writes a record's PDF report.
#pragma once

#include <filesystem>

#include "core/review/overview.h"

namespace tactus::ui {

struct ReportChoice {
    bool is_letter = false;  ///< else A4
    bool is_anonymous = false;
    bool is_corrected = false;
};

/// A PDF with the figures, the trend, the average beat, and strips of the main events at true scale. Needs a
/// QGuiApplication, but not its thread. Throws InputError, or Cancelled when `progress` says no.
void write_report(const review::Overview& overview, const Interpretation& interpretation, const ReportChoice& choice,
                  const std::filesystem::path& path, const Progress& progress = {});

}  // namespace tactus::ui
