// The dialogs of Review: a missing rate, export and report.
#pragma once

#include "ui/review/document.h"
#include "ui/review/output_list.h"

namespace tactus::ui {

/// Shows the start of a table whose rate is not known, and opens it with the one that is given.
void ask_for_rate(Document& document, const QString& path, const QString& why, QWidget* parent);

/// Exports the record or the selection, or with `is_report` writes the PDF.
void ask_what_to_write(const Document& document, OutputList& outputs, std::optional<TimeSpan> selection, bool is_report,
                       QWidget* parent);

}  // namespace tactus::ui
