// The dialogs of Review: export, report, files of corrections, and a line of text.
#pragma once

#include "ui/review/document.h"
#include "ui/review/output_list.h"

namespace tactus::ui {

void ask_for_corrections_file(Document& document, OutputList& outputs, bool is_saving, QWidget* parent);

/// `take` is not called for an empty answer.
void ask_for_text(const QString& title, const QString& question, const QString& first, QWidget* parent,
                  const std::function<void(const std::string&)>& take);

/// Exports the record or the selection, or with `is_report` writes the PDF.
void ask_what_to_write(const Document& document, OutputList& outputs, std::optional<TimeSpan> selection, bool is_report,
                       QWidget* parent);

}  // namespace tactus::ui
